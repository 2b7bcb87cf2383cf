//! Every limit on the size of the input. `docs/limits.md` lists them for users.

use super::error::{Error, Result};

/// A bound on one quantity.
#[derive(Clone, Copy)]
pub struct Limit {
    pub what: &'static str,
    pub most: u64,
}

const fn limit(what: &'static str, most: u64) -> Limit {
    Limit { what, most }
}

pub const DEGREE: Limit = limit("the degree", 1_000_000_000);
pub const DENSE_DEGREE: Limit = limit("the degree in one variable", 1_000_000);
pub const RADICAL_INDEX: Limit = limit("the degree of a root, or of a sine or cosine", 10_000);
pub const NUMBER_BITS: Limit = limit("the number of bits in a number", 100_000_000);
pub const EXPANSION_BYTES: Limit = limit("the size in bytes of an expansion", 2_000_000_000);
pub const VARIABLES: Limit = limit("the number of variables", 10_000);
pub const LIST_LENGTH: Limit = limit("the length of a list", 10_000_000);
pub const PRECISION: Limit = limit("the precision in bits", 1_000_000);
pub const NESTING: Limit = limit("the depth of nesting", 2_000);
pub const RECURSION: Limit = limit("the depth of recursion", 5_000);
pub const SOLUTIONS: Limit = limit("the number of complex solutions", 100_000);
pub const MATRIX_COLUMNS: Limit = limit("the number of monomials in one reduction", 20_000_000);
pub const HERMITE_SIZE: Limit = limit("the size of Hermite's matrix", 1_000);
pub const HERMITE_MATRICES: Limit = limit("the number of Hermite's matrices", 64);
pub const INTERPOLATION: Limit = limit("the number of coefficients to interpolate", 20_000_000);
pub const PLOT_DEGREE: Limit = limit("the degree of a curve in a plot", 1_000);
pub const CASES: Limit = limit("the number of cases of a formula", 10_000);
pub const SCRIPT_STEPS: Limit = limit("the number of steps to follow a script", 100_000_000);
pub const SUBTERMS: Limit = limit("the number of subterms", 2_000_000);
pub const APPLICATIONS: Limit = limit("the number of subterms that apply a definition", 100_000);
pub const MINORS: Limit = limit("the number of minors", 1_000_000);

impl Limit {
    /// Estimates may overflow any integer type, so sizes are floats.
    pub fn check(self, size: f64) -> Result<()> {
        if size <= self.most as f64 {
            Ok(())
        } else {
            Err(self.exceeded())
        }
    }

    pub fn exceeded(self) -> Error {
        Error::Limit(format!(
            "{} is too large: the limit is {}",
            self.what, self.most
        ))
    }
}
