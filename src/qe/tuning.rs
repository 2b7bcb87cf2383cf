//! The thresholds of quantifier elimination. They change how fast it is, and never what it means.

use crate::budget::MILLISECOND;
use std::ops::RangeInclusive;

/// A definition that adds no more terms than this is substituted for all routes.
pub const HARMLESS_GROWTH: f64 = 60.0;
/// One that adds more than this is never substituted.
pub const RUINOUS_GROWTH: f64 = 1e7;
/// Test points are tried for all routes only on a variable in so few atoms.
pub const LOCAL_ATOMS: usize = 4;
/// Nor are they tried if they promise more than this many terms for each unit of the formula's size.
pub const LOCAL_COST: f64 = 30.0;
/// Such a trial is given up after this work: its result would not be short.
pub const LOCAL_WORK: f64 = 5.0 * MILLISECOND;
/// Rewritings that remove no variable might undo each other, so only this many are made in a row.
pub const IDLE_STEPS: usize = 4;
/// Conjuncts in so few variables are eliminated on their own, which a decomposition does quickly.
pub const SMALL_PART: usize = 3;
/// A Gröbner basis brings new equations, so splitting on them need not end by itself.
pub const BASIS_SPLITS: usize = 12;
/// Each inverse is one more variable of a basis, so only the simplest inequations get one.
pub const INVERSES: usize = 8;
/// Implied equations are split into at most this many cases, by their factors.
pub const FACTOR_CASES: usize = 16;
/// With more variables than this, a whole decomposition is hopeless.
pub const DECOMPOSED_VARIABLES: usize = 7;
/// With more free variables than this, a result is not decomposed to shorten it.
pub const DESCRIBED_VARIABLES: usize = 4;
/// Each way to shorten a result gets this work, or a third of that of the elimination's last round.
pub const SHORTENING: f64 = 250.0 * MILLISECOND;
/// A polynomial's subresultants are hints for the result only if it has such a degree, and at most
/// so many terms: those of a larger one are too long to describe anything.
pub const COUNTED_DEGREES: RangeInclusive<usize> = 3..=5;
pub const COUNTED_TERMS: usize = 8;
