//! The real solutions of a system: filtered by its inequalities, boxed and sorted.

use super::boxes::{RUN, boxes, in_turn};
use super::point::{Point, ends};
use super::rur::{Rur, rur};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::poly::{Condition, Poly, Relation, System, UPoly};
use crate::roots::{self, Bounds, Real, enclosure};
use crate::stack::deeper;
use rayon::prelude::*;
use rug::Rational;
use serde::{Deserialize, Serialize};
use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

/// Coordinates that are not zero get at least this many leading bits.
const LEADING_BITS: u64 = 60;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Solution {
    pub point: Point,
    pub bounds: Vec<Bounds>,
    pub multiplicity: Option<usize>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Count {
    pub complex: usize,
    pub distinct: usize,
    pub real: usize,
}

/// The equations, with a new last variable for the inverse of each polynomial in `nonzero`.
pub fn with_inverses(nvars: usize, equations: &[Poly], nonzero: &[Poly]) -> Vec<Poly> {
    let (extra, total) = (nonzero.len(), nvars + nonzero.len());
    let inverse = |(k, poly): (usize, &Poly)| {
        poly.pad(0, extra) * Poly::variable(total, nvars + k) - Poly::one(total)
    };
    equations
        .iter()
        .map(|equation| equation.pad(0, extra))
        .chain(nonzero.iter().enumerate().map(inverse))
        .collect()
}

/// The solutions at which no polynomial in `nonzero` vanishes.
pub(super) fn rur_avoiding(cx: &Context, system: &System, nonzero: &[Poly]) -> Result<Rur> {
    let extended = with_inverses(system.nvars, &system.equations, nonzero);
    Ok(rur(cx, system.nvars + nonzero.len(), &extended)?.truncated(system.nvars))
}

/// The strict inequalities join in only if the equations alone leave infinitely many solutions.
fn rur_of(cx: &Context, system: &System, excluded: &[Poly]) -> Result<Arc<Rur>> {
    let nonzero = system.nonzero();
    match rur_avoiding(cx, system, excluded) {
        Err(Error::PositiveDimension(_)) if nonzero.len() > excluded.len() => {
            rur_avoiding(cx, system, &nonzero)
        }
        result => result,
    }
    .map(Arc::new)
}

pub(super) fn inequations(system: &System) -> Vec<Poly> {
    let inequations = system
        .inequalities
        .iter()
        .filter(|condition| condition.relation == Relation::NE);
    inequations
        .map(|condition| condition.poly.clone())
        .collect()
}

pub fn solve(cx: &Context, system: &System, bits: u64) -> Result<Vec<Solution>> {
    real_solutions(cx, rur_of(cx, system, &[])?, &system.inequalities, bits)
}

/// `!=` bears on all three numbers, the other inequalities on the real solutions.
pub fn count(cx: &Context, system: &System) -> Result<Count> {
    let rur = rur_of(cx, system, &inequations(system))?;
    let real = Point::satisfying(cx, real_points(&rur), &system.inequalities)?.len();
    Ok(Count {
        complex: rur.degree,
        distinct: rur.f.degree(),
        real,
    })
}

pub fn real_points(rur: &Arc<Rur>) -> Vec<Point> {
    roots::isolate_squarefree(&rur.f, 32)
        .into_iter()
        .map(|root| Point::new(rur.clone(), root))
        .collect()
}

pub fn real_solutions(
    cx: &Context,
    rur: Arc<Rur>,
    conditions: &[Condition],
    bits: u64,
) -> Result<Vec<Solution>> {
    cx.progress("real roots", 0, 0);
    let points = Point::satisfying(cx, real_points(&rur), conditions)?;
    let mut solutions = arrange(cx, points, conditions, bits)?;
    solutions
        .par_iter_mut()
        .for_each(|solution| solution.multiplicity = Some(solution.point.clone().multiplicity()));
    Ok(solutions)
}

fn each_point<T: Send>(points: &mut [Point], work: impl Fn(&mut Point) -> T + Sync) -> Vec<T> {
    let runs = points.par_chunks_mut(RUN);
    runs.flat_map_iter(|run| in_turn(run, &work)).collect()
}

/// The address of a RUR, and the number of a variable or of a condition.
type Key = (usize, usize);

fn key_of(point: &Point, number: usize) -> Key {
    (Arc::as_ptr(point.rur()) as usize, number)
}

/// Something that is costly to find for a RUR, and serves all its points.
struct PerRur<T>(HashMap<Key, T>);

impl<T> PerRur<T> {
    fn get(
        &mut self,
        point: &Point,
        number: usize,
        find: impl FnOnce(&Rur) -> Result<T>,
    ) -> Result<&mut T> {
        Ok(match self.0.entry(key_of(point, number)) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(find(point.rur())?),
        })
    }
}

impl Point {
    /// The points at which all conditions hold.
    pub fn satisfying(
        cx: &Context,
        mut points: Vec<Self>,
        conditions: &[Condition],
    ) -> Result<Vec<Self>> {
        if conditions.is_empty() {
            return Ok(points);
        }
        let boxes = each_point(&mut points, |point| point.balls(64));
        let mut factors: PerRur<UPoly> = PerRur(HashMap::new());
        let mut keep = vec![true; points.len()];
        for (index, Condition { poly, relation }) in conditions.iter().enumerate() {
            for ((point, balls), keep) in points
                .iter_mut()
                .zip(&boxes)
                .zip(&mut keep)
                .filter(|(_, keep)| **keep)
            {
                *keep = relation.holds(match poly.enclose(balls, 80).sign() {
                    Some(sign) => sign,
                    None => point.sign_given(
                        poly,
                        factors.get(point, index, |rur| rur.vanishing_factor(cx, poly))?,
                    ),
                });
            }
        }
        Ok(points
            .into_iter()
            .zip(keep)
            .filter_map(|(point, keep)| keep.then_some(point))
            .collect())
    }
}

impl Solution {
    fn shrink(&mut self, variable: usize, (lo, hi): Bounds) {
        let bounds = &mut self.bounds[variable];
        *bounds = (lo.max(bounds.0.clone()), hi.min(bounds.1.clone()));
    }

    /// Whether the interval of a coordinate leaves it open that it has this value.
    fn may_equal(&self, variable: usize, value: &Rational) -> bool {
        let (lo, hi) = &self.bounds[variable];
        lo < hi && lo <= value && value <= hi
    }

    /// Whether the box gives the leading bits of every coordinate, and keeps the strict inequalities.
    fn is_tight(&self, conditions: &[Condition], bits: u64) -> bool {
        let precise =
            |(lo, hi): &Bounds| Rational::from(hi - lo) << LEADING_BITS as u32 <= *lo.as_abs();
        let mut strict = conditions
            .iter()
            .filter(|condition| condition.relation.is_strict());
        let balls = || {
            self.bounds
                .iter()
                .map(|bounds| enclosure(bounds, bits + 32))
                .collect::<Vec<_>>()
        };
        self.bounds.iter().all(precise)
            && strict.all(|condition| condition.poly.enclose(&balls(), bits + 32).sign().is_some())
    }

    fn tighten(&mut self, conditions: &[Condition], mut bits: u64) {
        while !self.is_tight(conditions, bits) {
            bits *= 2;
            for (variable, ball) in self.point.balls(bits).iter().enumerate() {
                self.shrink(variable, ends(ball, bits));
            }
        }
    }
}

/// Gives the points disjoint boxes, in lexicographic order, and drops repeated ones.
/// All must satisfy `conditions`.
pub fn arrange(
    cx: &Context,
    points: Vec<Point>,
    conditions: &[Condition],
    bits: u64,
) -> Result<Vec<Solution>> {
    cx.progress("coordinates", 0, 0);
    let bits = bits.max(LEADING_BITS);
    let mut solutions: Vec<Solution> = boxes(cx, points, bits)
        .into_iter()
        .map(|(point, bounds)| Solution {
            point,
            bounds,
            multiplicity: None,
        })
        .collect();
    let mut ties = Ties {
        cx,
        rationals: HashMap::new(),
        values: PerRur(HashMap::new()),
    };
    ties.pin_zeros(&mut solutions)?;
    solutions
        .par_iter_mut()
        .for_each(|solution| solution.tighten(conditions, bits));
    ties.sort(solutions, 0)
}

/// The factor of a RUR's polynomial on which a coordinate has this value.
fn level_factor(cx: &Context, rur: &Rur, variable: usize, value: &Rational) -> Result<UPoly> {
    let n = rur.coords.len();
    rur.vanishing_factor(
        cx,
        &(Poly::variable(n, variable) - Poly::constant(n, value)),
    )
}

/// Decides exactly whether coordinates whose intervals meet are equal.
struct Ties<'a> {
    cx: &'a Context,
    /// For each number and variable, the factor on which the two are equal.
    rationals: HashMap<Rational, PerRur<UPoly>>,
    /// For each variable, all its real values.
    values: PerRur<Vec<Real>>,
}

impl Ties<'_> {
    /// Pins every coordinate that is zero. The factors that decide it are found side by side.
    fn pin_zeros(&mut self, solutions: &mut [Solution]) -> Result<()> {
        let zero = Rational::new();
        let mut wanted: BTreeMap<Key, &Rur> = BTreeMap::new();
        for solution in solutions.iter() {
            for variable in (0..solution.bounds.len()).filter(|&v| solution.may_equal(v, &zero)) {
                wanted.insert(key_of(&solution.point, variable), solution.point.rur());
            }
        }
        let factor = |(key, rur): (Key, &Rur)| Ok((key, level_factor(self.cx, rur, key.1, &zero)?));
        let factors = wanted.into_par_iter().map(factor).collect::<Result<_>>()?;
        self.rationals.insert(zero.clone(), PerRur(factors));
        for solution in solutions {
            for variable in 0..solution.bounds.len() {
                self.pin(solution, variable, &zero)?;
            }
        }
        Ok(())
    }

    /// Shrinks a coordinate's interval to `value`, if that is the coordinate.
    fn pin(&mut self, solution: &mut Solution, variable: usize, value: &Rational) -> Result<()> {
        if solution.may_equal(variable, value) {
            let factors = self
                .rationals
                .entry(value.clone())
                .or_insert_with(|| PerRur(HashMap::new()));
            let factor = factors.get(&solution.point, variable, |rur| {
                level_factor(self.cx, rur, variable, value)
            })?;
            if solution.point.root().is_root_of_divisor(factor) {
                solution.bounds[variable] = (value.clone(), value.clone());
            }
        }
        Ok(())
    }

    fn exact(&mut self, solution: &mut Solution, variable: usize) -> Result<Real> {
        if let Some(candidate) = super::point::short_fraction(&solution.bounds[variable]) {
            self.pin(solution, variable, &candidate)?;
        }
        let (lo, hi) = &solution.bounds[variable];
        if lo == hi {
            return Ok(lo.clone().into());
        }
        let x = Poly::variable(solution.bounds.len(), variable);
        let values = self.values.get(&solution.point, variable, |rur| {
            Ok(roots::isolate_squarefree(&rur.eliminant(self.cx, &x)?, 32))
        })?;
        let first = values.partition_point(|value| value.bounds().1 < *lo);
        let alone = values
            .get(first + 1)
            .is_none_or(|next| next.bounds().0 > *hi);
        Ok(values[if alone {
            first
        } else {
            solution.point.clone().locate(&x, values)
        }]
        .clone())
    }

    /// Sorts solutions that agree before `variable`.
    fn sort(&mut self, mut solutions: Vec<Solution>, variable: usize) -> Result<Vec<Solution>> {
        if solutions.len() < 2 || variable == solutions[0].bounds.len() {
            solutions.truncate(1);
            return Ok(solutions);
        }
        solutions.sort_by(|a, b| a.bounds[variable].cmp(&b.bounds[variable]));
        let mut clusters: Vec<(Rational, Vec<Solution>)> = Vec::new();
        for solution in solutions {
            let (lo, hi) = solution.bounds[variable].clone();
            match clusters.last_mut().filter(|(reach, _)| lo <= *reach) {
                Some((reach, members)) => {
                    *reach = hi.max(reach.clone());
                    members.push(solution);
                }
                None => clusters.push((hi, vec![solution])),
            }
        }
        let mut sorted = Vec::new();
        for (_, members) in clusters {
            if members.len() == 1 {
                sorted.extend(members);
                continue;
            }
            for equal in self.split(members, variable)? {
                sorted.extend(deeper(|| self.sort(equal, variable + 1))?);
            }
        }
        Ok(sorted)
    }

    /// Groups by the exact value of one coordinate, ascending, and makes the groups' intervals disjoint.
    fn split(&mut self, members: Vec<Solution>, variable: usize) -> Result<Vec<Vec<Solution>>> {
        let mut groups: Vec<(Real, Vec<Solution>)> = Vec::new();
        for mut solution in members {
            let value = self.exact(&mut solution, variable)?;
            match groups
                .iter_mut()
                .find(|(other, _)| other.compare(&value).is_eq())
            {
                Some((_, group)) => group.push(solution),
                None => groups.push((value, vec![solution])),
            }
        }
        roots::separate(&mut groups);
        for (value, group) in &mut groups {
            group
                .iter_mut()
                .for_each(|solution| solution.shrink(variable, value.bounds()));
        }
        Ok(groups.into_iter().map(|(_, group)| group).collect())
    }
}
