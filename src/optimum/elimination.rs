//! The infimum as the left end of the set of values, which quantifier elimination describes.

use super::problem::{being, conjunction, variables};
use super::{Objective, Optimum, points};
use crate::cad::{Formula, Quantifier};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::poly::{Poly, Relation};
use crate::roots::{self, LineSet};
use crate::{decide, qe};

/// It assumes nothing. The value is a new first variable.
pub fn minimize(cx: &Context, objective: &Objective, formula: &Formula) -> Result<Optimum> {
    let nvars = objective.nvars() + 1;
    let [above, below] = [&objective.numerator, &objective.denominator].map(|p| p.pad(1, 0));
    let graph = Formula::all([
        formula.rename(nvars, &|v| v + 1),
        Formula::sign(&(&below * &Poly::variable(nvars, 0) - above), Relation::EQ),
        Formula::sign(&below, Relation::NE),
    ]);
    let mut unknowns = graph.free_variables();
    unknowns.retain(|&v| v != 0);
    let is_value = Formula::block(Quantifier::Exists, &unknowns, graph.clone());
    let values = on_the_line(&qe::qe(cx, nvars, &is_value)?)?;
    if values.starts_inside {
        return Ok(Optimum::Unbounded);
    }
    let Some(least) = values.ends.into_iter().next() else {
        return Ok(Optimum::Infeasible);
    };
    let value = least.place.minimal();
    if !least.is_inside {
        return Ok(Optimum::Approached(value));
    }
    let at_value = Formula::all([graph, conjunction(being(nvars, 0, &value))]);
    let point = decide::witness(cx, nvars, &at_value)?.ok_or_else(|| Error::unlucky("prime"))?;
    let point = points::image(&point, &variables(nvars)[1..]);
    Ok(Optimum::Attained(value, point))
}

/// Where a formula in the first variable alone holds.
fn on_the_line(formula: &Formula) -> Result<LineSet> {
    let parts = || -> Result<Vec<LineSet>> { formula.children().iter().map(on_the_line).collect() };
    Ok(match formula {
        Formula::Constant(truth) => LineSet::constant(*truth),
        Formula::Sign(c) => LineSet::of_sign(&c.poly.to_univariate(0)?, c.relation),
        Formula::Root(atom) => {
            let roots = roots::isolate(&atom.poly.to_univariate(0)?, 8);
            let set = match roots.get(atom.index - 1) {
                Some((root, _)) => LineSet::of_bound(atom.relation, root),
                None => LineSet::constant(false),
            };
            if atom.negated { set.complement() } else { set }
        }
        Formula::And(_) => LineSet::join(true, parts()?),
        Formula::Or(_) => LineSet::join(false, parts()?),
        Formula::Quantified(..) => unreachable!("no result has a quantifier"),
    })
}
