//! A shorter formula for the same set, as far as a budget allows.

use super::partial;
use super::tuning::{DESCRIBED_VARIABLES, PRUNING_STEP};
use crate::cad::Formula;
use crate::context::Context;
use crate::decide::{self, Heuristic};
use crate::error::Result;
use crate::poly::Poly;
use crate::simplify::Simplifier;

/// What `cad::describe` minimises too.
fn length(formula: &Formula) -> (usize, usize) {
    let roots = formula
        .subformulas()
        .into_iter()
        .filter(|part| matches!(part, Formula::Root(_)));
    (formula.polys().len() + roots.count(), formula.size())
}

/// For a formula without quantifiers. `hints` are further polynomials that may describe it well.
pub fn shorten(
    cx: &Context,
    nvars: usize,
    formula: Formula,
    hints: &[Poly],
    work: f64,
) -> Result<Formula> {
    let described = |cx: &Context, formula: &Formula, hints: &[Poly]| {
        partial::eliminate(cx, nvars, formula, Heuristic::Brown, hints)
    };
    let count = formula.variables().len();
    if count <= 1 {
        return described(cx, &formula, &[]);
    }
    let improved = |best: Formula,
                    way: &dyn Fn(&Context, &Formula) -> Result<Formula>|
     -> Result<(Formula, bool)> {
        Ok(match cx.within(work, |cx| way(cx, &best))? {
            Some(other) => (std::cmp::min_by_key(other, best, length), true),
            None => (best, false),
        })
    };
    let (mut best, mut is_described) = (formula, false);
    if count <= DESCRIBED_VARIABLES {
        (best, is_described) = improved(best, &|cx, best| described(cx, best, &[]))?;
    }
    if is_described && length(&best).0 > 2 {
        return Ok(improved(best, &|cx, best| {
            described(cx, best, &[hints, &derivatives(best)].concat())
        })?
        .0);
    }
    if !is_described {
        let mut pruner = Pruner {
            cx,
            nvars,
            left: work,
        };
        let pruned = pruner.prune(&best, &Formula::Constant(true))?;
        best = improved(pruned, &|cx, best| Simplifier::default().simplify(cx, best))?.0;
        if best.variables().len() <= DESCRIBED_VARIABLES {
            best = improved(best, &|cx, best| described(cx, best, &[]))?.0;
        }
    }
    Ok(best)
}

/// Of the largest polynomial. By Thom's lemma their signs tell its roots apart.
fn derivatives(formula: &Formula) -> Vec<Poly> {
    let Some(largest) = formula
        .polys()
        .into_iter()
        .max_by_key(|poly| poly.term_count())
    else {
        return Vec::new();
    };
    let variable = largest
        .variables()
        .into_iter()
        .min_by_key(|&v| largest.degree(v));
    let next = |poly: &Poly| {
        variable
            .filter(|&v| poly.degree(v) > 1)
            .map(|v| poly.derivative(v))
    };
    std::iter::successors(next(largest), next).collect()
}

/// Drops the parts that their surroundings make needless (Dillig, Dillig, Aiken 2010).
struct Pruner<'a> {
    cx: &'a Context,
    nvars: usize,
    left: f64,
}

impl Pruner<'_> {
    fn is_refuted(&mut self, formula: &Formula) -> Result<bool> {
        let allowed = PRUNING_STEP.min(self.left);
        if allowed <= 0.0 {
            return Ok(false);
        }
        let verdict = self.cx.within(allowed, |cx| {
            let holds = decide::is_satisfiable(cx, self.nvars, formula)?;
            Ok((holds, cx.spent()))
        })?;
        self.left -= verdict.map_or(allowed, |(_, spent)| spent);
        Ok(verdict.is_some_and(|(holds, _)| !holds))
    }

    /// A formula that agrees with the given one wherever `context` holds.
    fn prune(&mut self, formula: &Formula, context: &Formula) -> Result<Formula> {
        let is_conjunction = match formula {
            Formula::And(_) | Formula::Or(_) if self.left > 0.0 => {
                matches!(formula, Formula::And(_))
            }
            _ => return Ok(formula.clone()),
        };
        let open = |part: &Formula| {
            if is_conjunction {
                part.clone()
            } else {
                part.negated()
            }
        };
        let around = |parts: &[Formula], place: usize| {
            let others = (0..parts.len())
                .filter(|&k| k != place)
                .map(|k| open(&parts[k]));
            Formula::all(others.chain([context.clone()]))
        };
        let mut parts = formula.children().to_vec();
        parts.sort_by_cached_key(Formula::size);
        for place in (0..parts.len()).rev() {
            if self.left > 0.0
                && self.is_refuted(&Formula::all([
                    around(&parts, place),
                    open(&parts[place]).negated(),
                ]))?
            {
                parts.remove(place);
            }
        }
        for place in (0..parts.len()).rev() {
            if self.left > 0.0 {
                parts[place] = self.prune(&parts[place], &around(&parts, place))?;
            }
        }
        Ok(Formula::join(is_conjunction, parts))
    }
}
