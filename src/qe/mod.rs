//! Quantifier elimination over the reals.

mod order;
mod partial;
mod substitution;
#[cfg(test)]
mod tests;
mod variant;

pub use variant::vqe;

use crate::cad::{Formula, Quantifier};
use crate::context::Context;
use crate::error::Result;
use crate::poly::{Condition, System};
use crate::real::{self, Method};

/// With more free variables than this, a formula without quantifiers is not decomposed to shorten it.
const SIMPLIFIED_VARIABLES: usize = 4;
/// From this many variables on, a decomposition costs so much that substitution goes first.
const CROWDED_VARIABLES: usize = 6;
/// From this many variables on, critical points decide an existential sentence.
const SAMPLED_VARIABLES: usize = 4;
/// From this many variables on, two of them bound, the linear ones are substituted. That brings in
/// no polynomial that their projection would not, and saves lifting them.
const LINEAR_VARIABLES: usize = 4;
const MOST_CASES: usize = 64;

/// No variable may be both free and bound, or be bound twice in one scope.
/// A comparison with a root must be of the innermost variable in it.
pub fn qe(cx: &Context, nvars: usize, formula: &Formula) -> Result<Formula> {
    let free = |formula: &Formula| order::free_variables(nvars, formula).len();
    let used = |formula: &Formula| (0..nvars).filter(|&v| formula.mentions(v)).count();
    let crowded = used(formula) >= CROWDED_VARIABLES;
    let mut reduced = substitution::eliminate(formula, if crowded { 2 } else { 0 });
    if !reduced.has_quantifier() && free(&reduced) > SIMPLIFIED_VARIABLES {
        return Ok(reduced);
    }
    if free(&reduced) == 0 && used(&reduced) >= SAMPLED_VARIABLES {
        for (sentence, value) in [(reduced.clone(), true), (reduced.negated(), false)] {
            if let Some(cases) = cases(&sentence) {
                return Ok(Formula::Constant(
                    is_satisfiable(cx, nvars, cases)? == value,
                ));
            }
        }
    }
    if used(&reduced) >= LINEAR_VARIABLES.max(free(&reduced) + 2) {
        reduced = substitution::eliminate(&reduced, 1);
    }
    if variant::Problem::of(formula).is_ok() && used(&reduced) > 4 {
        cx.progress("decomposing (`vqe` may be much faster here)", 0, 0);
    }
    partial::eliminate(cx, nvars, &reduced)
}

/// An existential sentence as a short list of systems.
fn cases(formula: &Formula) -> Option<Vec<Vec<Condition>>> {
    let cases: Vec<Vec<Condition>> = match formula {
        Formula::Constant(value) => vec![Vec::new(); usize::from(*value)],
        Formula::Sign(condition) => vec![vec![condition.clone()]],
        Formula::Quantified(Quantifier::Exists, _, body) => cases(body)?,
        Formula::Or(parts) => parts
            .iter()
            .map(cases)
            .collect::<Option<Vec<_>>>()?
            .concat(),
        Formula::And(parts) => {
            parts
                .iter()
                .try_fold(vec![Vec::new()], |so_far: Vec<Vec<Condition>>, part| {
                    let next =
                        cases(part).filter(|next| next.len() * so_far.len() <= MOST_CASES)?;
                    Some(
                        so_far
                            .iter()
                            .flat_map(|a| next.iter().map(move |b| [&a[..], b].concat()))
                            .collect(),
                    )
                })?
        }
        Formula::Root(_) | Formula::Quantified(..) => return None,
    };
    // Every subset of the weak inequalities is sampled.
    let weak = |case: &Vec<Condition>| {
        case.iter()
            .filter(|c| !c.relation.is_strict() && c.relation != crate::poly::Relation::EQ)
            .count()
    };
    (cases.len() <= MOST_CASES && cases.iter().all(|case| weak(case) <= 10)).then_some(cases)
}

fn is_satisfiable(cx: &Context, nvars: usize, cases: Vec<Vec<Condition>>) -> Result<bool> {
    for case in cases {
        if !real::is_empty(cx, &System::new(nvars, case), Method::Auto)? {
            return Ok(true);
        }
    }
    Ok(false)
}
