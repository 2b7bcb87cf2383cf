//! Quantifier elimination over the reals.

mod order;
mod partial;
mod substitution;
#[cfg(test)]
mod tests;
mod variant;

#[cfg(test)]
pub use partial::eliminate as by_decomposition;
pub use variant::vqe;

use crate::cad::Formula;
use crate::context::Context;
use crate::decide;
use crate::error::Result;

/// With more free variables than this, a formula without quantifiers is not decomposed to shorten it.
const SIMPLIFIED_VARIABLES: usize = 4;
/// From this many variables on, a decomposition costs so much that substitution goes first.
const CROWDED_VARIABLES: usize = 6;
/// From this many variables on, two of them bound, the linear ones are substituted. That brings in
/// no polynomial that their projection would not, and saves lifting them.
const LINEAR_VARIABLES: usize = 4;

/// No variable may be both free and bound, or be bound twice in one scope.
/// A comparison with a root must be of the innermost variable in it.
pub fn qe(cx: &Context, nvars: usize, formula: &Formula) -> Result<Formula> {
    let free = |formula: &Formula| order::free_variables(nvars, formula).len();
    let used = |formula: &Formula| (0..nvars).filter(|&v| formula.mentions(v)).count();
    if free(formula) == 0 {
        return decide::is_satisfiable(cx, nvars, formula).map(Formula::Constant);
    }
    let crowded = used(formula) >= CROWDED_VARIABLES;
    let mut reduced = substitution::eliminate(formula, if crowded { 2 } else { 0 });
    if !reduced.has_quantifier() && free(&reduced) > SIMPLIFIED_VARIABLES {
        return Ok(reduced);
    }
    if used(&reduced) >= LINEAR_VARIABLES.max(free(&reduced) + 2) {
        reduced = substitution::eliminate(&reduced, 1);
    }
    if variant::Problem::of(formula).is_ok() && used(&reduced) > 4 {
        cx.progress("decomposing (`vqe` may be much faster here)", 0, 0);
    }
    partial::eliminate(cx, nvars, &reduced)
}
