//! Systems in many positive unknowns, such as the steady states of a reaction network.
//!
//! A polynomial in positive unknowns whose coefficients have one sign is a unit near each solution.
//! So it may be cancelled, and an equation `a*x + b` with such an `a` eliminates `x`. Neither step
//! changes a solution or its multiplicity.

use super::finite::simple_solutions;
use crate::algebraic::Sample;
use crate::base::error::{Error, Result};
use crate::decide;
use crate::formula::Formula;
use crate::poly::{Condition, Poly, Relation, System};
use crate::runtime::context::Context;
use crate::strategy::thresholds::positive::{HIGHEST_DEGREE, MANY_UNKNOWNS, MOST_TERMS};
use crate::strategy::{Route, race};
use crate::zerodim::{self, Solution};
use std::collections::BTreeSet;

/// `variable = numerator / denominator`, with a denominator that is positive.
struct Step {
    variable: usize,
    numerator: Poly,
    denominator: Poly,
}

struct Reduction {
    /// The other variables are parameters.
    unknowns: usize,
    is_positive: Vec<bool>,
    equations: Vec<Poly>,
    /// Those that have an unknown and are not evident, in the variables that are left.
    inequalities: Vec<Condition>,
    /// The factors of the denominators, in the unknowns that are left.
    nonzero: Vec<Poly>,
    steps: Vec<Step>,
}

/// Which variables are stated to be positive, if many of the unknowns are.
fn many_positive(system: &System, unknowns: usize) -> Option<Vec<bool>> {
    let is_stated = |variable| {
        let condition = Condition::new(&Poly::variable(system.nvars, variable), Relation::GT);
        system.inequalities.contains(&condition)
    };
    let is_positive: Vec<bool> = (0..system.nvars).map(is_stated).collect();
    let count = is_positive[..unknowns].iter().filter(|&&is| is).count();
    (count >= MANY_UNKNOWNS).then_some(is_positive)
}

/// A system in fewer unknowns, and their number. Wherever the conditions on the parameters
/// hold, it has as many real solutions.
pub(super) fn with_fewer_unknowns(
    cx: &Context,
    system: &System,
    unknowns: usize,
) -> Result<Option<(System, usize)>> {
    let Some(is_positive) = many_positive(system, unknowns) else {
        return Ok(None);
    };
    if !system
        .equations
        .iter()
        .all(|poly| has_unknown(poly, unknowns))
    {
        return Ok(None);
    }

    Route::FewerUnknowns.attempt(cx, |cx| {
        let mut reduction = Reduction::new(cx, system, unknowns, &is_positive)?;
        if reduction.is_absurd() {
            // The contradiction is put on the unknowns, so that the parameters keep their domain.
            let unknown = |&variable: &usize| Poly::variable(system.nvars, variable);
            let left = reduction.left();
            reduction.equations = left[..unknowns - reduction.steps.len()]
                .iter()
                .map(unknown)
                .collect();
            reduction.inequalities = vec![Condition::new(&unknown(&left[0]), Relation::NE)];
        }
        let mut derived = reduction.equations.iter().chain(
            reduction
                .inequalities
                .iter()
                .map(|condition| &condition.poly),
        );
        // A new condition on the parameters would be taken for part of their domain.
        if !reduction.is_worthwhile() || !derived.all(|poly| has_unknown(poly, unknowns)) {
            return Ok(None);
        }
        let given = system
            .inequalities
            .iter()
            .filter(|condition| !has_unknown(&condition.poly, unknowns));
        let fewer = reduction.system(given.cloned().chain(reduction.inequalities.clone()));
        Ok(Some((fewer, unknowns - reduction.steps.len())))
    })
}

/// As `zerodim::solve`.
pub(super) fn solve(cx: &Context, system: &System, bits: u64) -> Result<Vec<Solution>> {
    let Some(is_positive) = many_positive(system, system.nvars) else {
        return zerodim::solve(cx, system, bits);
    };

    let refuted = |cx: &Context| {
        let has_point = decide::is_satisfiable(cx, system.nvars, &Formula::of_system(system))?;
        Ok((!has_point).then(Vec::new))
    };
    if let Some(none) = Route::NoSolution.attempt(cx, refuted)? {
        return Ok(none);
    }

    let mut reduction = None;
    let whole = Route::WholeSystem.runs(|cx| verdict(zerodim::solve(cx, system, bits).map(Some)));
    let reduced = Route::PositiveUnknowns.runs(|cx| {
        let reduction = match &mut reduction {
            Some(known) => known,
            empty => empty.insert(Reduction::new(cx, system, system.nvars, &is_positive)?),
        };
        verdict(reduction.solve(cx, system, bits))
    });
    race(cx, vec![whole, reduced])?
}

/// That the solutions are infinitely many ends a race too.
fn verdict<T>(outcome: Result<Option<T>>) -> Result<Option<Result<T>>> {
    match outcome {
        Err(infinite @ Error::PositiveDimension(_)) => Ok(Some(Err(infinite))),
        outcome => Ok(outcome?.map(Ok)),
    }
}

fn has_unknown(poly: &Poly, unknowns: usize) -> bool {
    poly.main_variable()
        .is_some_and(|variable| variable < unknowns)
}

impl Reduction {
    fn new(cx: &Context, system: &System, unknowns: usize, is_positive: &[bool]) -> Result<Self> {
        let mut reduction = Self {
            unknowns,
            inequalities: system
                .inequalities
                .iter()
                .filter(|condition| has_unknown(&condition.poly, unknowns))
                .cloned()
                .collect(),
            is_positive: is_positive.to_vec(),
            equations: Vec::new(),
            nonzero: Vec::new(),
            steps: Vec::new(),
        };
        for equation in system.equations.iter().filter(|poly| !poly.is_zero()) {
            reduction
                .equations
                .push(reduction.without_units(cx, equation)?);
        }
        while reduction.steps.len() + 1 < unknowns
            && let Some(step) = reduction.cheapest_step()
        {
            if !reduction.take(cx, step)? {
                break;
            }
        }
        Ok(reduction)
    }

    fn is_absurd(&self) -> bool {
        let fails = |condition: &Condition| {
            condition
                .poly
                .as_constant()
                .is_some_and(|value| !condition.relation.holds(value.cmp0()))
        };
        self.equations.iter().any(Poly::is_constant) || self.inequalities.iter().any(fails)
    }

    fn is_worthwhile(&self) -> bool {
        2 * self.steps.len() >= self.unknowns
    }

    fn left(&self) -> Vec<usize> {
        let is_left = |variable: &usize| self.steps.iter().all(|step| step.variable != *variable);
        (0..self.is_positive.len()).filter(is_left).collect()
    }

    /// In the ring of the variables that are left, with these further conditions.
    fn system(&self, more: impl Iterator<Item = Condition>) -> System {
        let left = self.left();
        let nvars = self.is_positive.len();
        let positive = left
            .iter()
            .filter(|&&variable| variable < self.unknowns && self.is_positive[variable])
            .map(|&variable| Condition::new(&Poly::variable(nvars, variable), Relation::GT));
        let equations = self
            .equations
            .iter()
            .map(|poly| Condition::new(poly, Relation::EQ));
        let conditions: BTreeSet<Condition> = positive.chain(equations).chain(more).collect();
        System::new(nvars, conditions).map(left.len(), |poly| poly.select(&left))
    }

    fn is_unit(&self, poly: &Poly) -> bool {
        !poly.is_zero()
            && poly
                .variables()
                .iter()
                .all(|&variable| self.is_positive[variable])
            && poly
                .primitive()
                .terms()
                .iter()
                .all(|(coefficient, _)| *coefficient > 0)
    }

    fn factors(cx: &Context, poly: &Poly) -> Result<Vec<(Poly, usize)>> {
        cx.spend((2e4 + 2e3 * poly.term_count() as f64) * poly.variables().len() as f64)?;
        Ok(poly.factor())
    }

    fn without_units(&self, cx: &Context, poly: &Poly) -> Result<Poly> {
        let factors = Self::factors(cx, poly)?.into_iter();
        let kept = factors.filter(|(factor, _)| !self.is_unit(factor));
        let powers: Vec<Poly> = kept.map(|(factor, power)| factor.pow(power)).collect();
        Ok(Poly::product(poly.nvars(), &powers))
    }

    /// The step that promises the fewest new terms. A difference comes last, since it spoils the signs for later steps.
    fn cheapest_step(&self) -> Option<Step> {
        let mut occurrences = vec![0; self.is_positive.len()];
        for (_, exponents) in self.equations.iter().flat_map(Poly::terms) {
            for (count, exponent) in occurrences.iter_mut().zip(exponents) {
                *count += exponent as usize;
            }
        }

        let mut steps = Vec::new();
        for equation in &self.equations {
            for variable in equation
                .variables()
                .into_iter()
                .filter(|&variable| variable < self.unknowns)
            {
                let slope = equation.coefficient(variable, 1);
                if equation.degree(variable) == 1 && self.is_unit(&slope) {
                    let denominator = slope.primitive();
                    let numerator = equation
                        .coefficient(variable, 0)
                        .scale(&-slope.content().recip());
                    steps.push(Step {
                        variable,
                        numerator,
                        denominator,
                    });
                }
            }
        }
        steps.into_iter().min_by_key(|step| {
            let terms = step.numerator.term_count() * step.denominator.term_count();
            let degree = step.numerator.total_degree() + 2 * step.denominator.total_degree();
            (
                !self.is_unit(&step.numerator),
                terms * terms * (1 + degree),
                occurrences[step.variable],
            )
        })
    }

    /// False, with nothing changed, if the equations would grow too large.
    fn take(&mut self, cx: &Context, step: Step) -> Result<bool> {
        let image = |poly: &Poly| {
            poly.substitute_quotient(step.variable, &step.numerator, &step.denominator)
        };
        let mut equations = Vec::new();
        for equation in &self.equations {
            if equation.degree(step.variable) == 0 {
                equations.push(equation.clone());
                continue;
            }
            let size = step.numerator.term_count() + step.denominator.term_count();
            let growth = size.saturating_pow(equation.degree(step.variable) as u32);
            if growth.saturating_mul(equation.term_count()) > MOST_TERMS {
                return Ok(false);
            }
            let substituted = image(equation);
            if !substituted.is_zero() {
                equations.push(self.without_units(cx, &substituted)?);
            }
        }
        if equations
            .iter()
            .any(|poly| poly.total_degree() > HIGHEST_DEGREE)
        {
            return Ok(false);
        }

        let mut inequalities = Vec::new();
        for Condition { poly, relation } in &self.inequalities {
            let substituted = image(poly);
            if poly.degree(step.variable) == 0 || substituted.is_zero() {
                inequalities.push(Condition::new(&substituted, *relation));
                continue;
            }
            // The factors are primitive, so the units among them are positive.
            let sign = substituted.content().signum();
            let condition = Condition::new(
                &self.without_units(cx, &substituted)?.scale(&sign),
                *relation,
            );
            if !(condition.poly.is_constant() && relation.holds(sign.cmp0())) {
                inequalities.push(condition);
            }
        }

        let mut nonzero = Vec::new();
        for poly in self.nonzero.iter().chain([&step.denominator]) {
            match poly.degree(step.variable) == 0 && *poly != step.denominator {
                true => nonzero.push(poly.clone()),
                false => nonzero.extend(
                    Self::factors(cx, &image(poly))?
                        .into_iter()
                        .map(|(factor, _)| factor),
                ),
            }
        }
        for polys in [&mut equations, &mut nonzero] {
            polys.sort();
            polys.dedup();
        }
        self.equations = equations;
        self.inequalities = inequalities;
        self.nonzero = nonzero;
        self.steps.push(step);
        Ok(true)
    }

    /// `None` if too little was eliminated, or a solution is not simple.
    fn solve(&self, cx: &Context, system: &System, bits: u64) -> Result<Option<Vec<Solution>>> {
        if !self.is_worthwhile() {
            return Ok(None);
        }
        if self.is_absurd() {
            return Ok(Some(Vec::new()));
        }

        let nonzero = self
            .nonzero
            .iter()
            .map(|poly| Condition::new(poly, Relation::NE));
        let starts = zerodim::solve(
            cx,
            &self.system(nonzero.chain(self.inequalities.clone())),
            bits,
        )?;

        let left = self.left();
        let places: Vec<Option<usize>> = (0..system.nvars)
            .map(|variable| left.binary_search(&variable).ok())
            .collect();
        let mut points = Vec::new();
        for Solution {
            point,
            multiplicity,
            ..
        } in starts
        {
            // A lifted point has no place for a multiplicity, so the whole system is left to tell it.
            let lifted = self.lifted(cx, Sample::from_point(cx, &point)?.rearranged(&places))?;
            if lifted.is_some() && multiplicity != Some(1) {
                return Ok(None);
            }
            points.extend(lifted.map(|sample| sample.point()));
        }
        simple_solutions(cx, points, system, bits).map(Some)
    }

    /// `None` as soon as an unknown is not positive that has to be. Until then no denominator vanishes.
    fn lifted(&self, cx: &Context, mut sample: Sample) -> Result<Option<Sample>> {
        for step in self.steps.iter().rev() {
            cx.spend(sample.value_work(&step.numerator) + sample.value_work(&step.denominator))?;
            sample = sample.redefined(step.variable, &step.numerator, &step.denominator);
            let unknown = Poly::variable(self.is_positive.len(), step.variable);
            if self.is_positive[step.variable]
                && !sample.satisfies(cx, &Formula::sign(&unknown, Relation::GT))?
            {
                return Ok(None);
            }
        }
        Ok(Some(sample))
    }
}
