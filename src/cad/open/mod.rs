//! The open cells off a hypersurface, joined where they are seen to be connected.

mod links;

use super::describe::{CellKinds, describe};
use super::lifting::{Lifting, point_size};
use super::permutation::Permutation;
use super::projection::{Factored, Operator, Projection, known_positive};
use super::stack::Path;
use crate::algebraic::Sample;
use crate::base::error::{Error, Result};
use crate::base::partition::Partition;
use crate::base::random::{self, Rng};
use crate::formula::Formula;
use crate::poly::{Condition, Poly, Relation};
use crate::runtime::context::Context;
use crate::strategy::thresholds::cad::PLAIN_ORDER_WORK;
use rayon::prelude::*;
use rug::Rational;
use std::collections::HashMap;

struct OpenCell {
    sample: Vec<Rational>,
    path: Path,
    /// How far the sample can move along variable 0.
    gap: [Option<Rational>; 2],
}

/// What a test at one point says about the cell around it.
pub enum Verdict<T> {
    /// It holds at almost all points of the cell.
    Generic(T),
    /// The point may be an exception.
    Special,
}

pub struct OpenCad {
    projection: Projection,
    restrictions: Vec<Condition>,
    /// Those on which the restrictions hold.
    cells: Vec<OpenCell>,
    /// From the caller's variables to the projection's.
    order: Permutation,
}

impl OpenCad {
    /// The ring must have a variable.
    pub fn new(
        cx: &Context,
        nvars: usize,
        boundary: &[Poly],
        restrictions: &[Condition],
    ) -> Result<Self> {
        let in_order = |cx: &Context, order: &Permutation| {
            let boundary = order.polys(boundary);
            let restrictions = order.conditions(restrictions);
            Self::decompose(cx, order.clone(), &boundary, &restrictions)
        };
        let plain = Permutation::identity(nvars);
        let chosen = Permutation::for_many_cells(nvars, boundary);
        if chosen != plain
            && let Some(cad) = cx.within(PLAIN_ORDER_WORK, |cx| in_order(cx, &plain))?
        {
            return Ok(cad);
        }
        in_order(cx, &chosen)
    }

    fn decompose(
        cx: &Context,
        order: Permutation,
        boundary: &[Poly],
        restrictions: &[Condition],
    ) -> Result<Self> {
        let nvars = order.nvars();
        let positive = known_positive(nvars, restrictions);
        let polys: Vec<&Poly> = boundary
            .iter()
            .chain(restrictions.iter().map(|c| &c.poly))
            .collect();
        let projection = Projection::new(
            cx,
            nvars,
            &polys,
            Operator::Open {
                positive: &positive,
            },
        )?;

        let tests = projection.tests(restrictions);
        cx.progress("lifting the cells", 0, 0);
        let cells = lift(
            cx,
            &projection,
            &tests,
            &Path::origin(nvars),
            &Sample::default(),
        )?;
        Ok(Self {
            projection,
            restrictions: restrictions.to_vec(),
            cells,
            order,
        })
    }

    /// Whether the restrictions hold on no open set.
    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    pub fn sample(&self, cell: usize) -> Vec<Rational> {
        self.order.restored_point(&self.cells[cell].sample)
    }

    /// A formula for the cells that `chosen` marks. It is right off the zeros of the projection's factors.
    pub fn describe(&self, chosen: impl Fn(usize) -> bool) -> Formula {
        let cells: Vec<(&Path, bool)> = self
            .cells
            .iter()
            .enumerate()
            .map(|(k, cell)| (&cell.path, chosen(k)))
            .collect();
        let restrictions = self
            .restrictions
            .iter()
            .map(|c| Formula::sign(&c.poly, c.relation));
        let described = describe(&self.projection, &cells, CellKinds::Open);
        let formula = Formula::all(restrictions.chain([described]));
        self.order.restored_formula(&formula)
    }

    /// The value on each cell of a function that is constant on each connected component off the
    /// boundary, but for a set of lower dimension. It is computed once for each group of cells
    /// that are seen to be connected, or whose samples have one `canonical` form.
    ///
    /// Samples are simple numbers, and so are likely to lie in such a set. `value` must show that
    /// its point does not, or else say `Special`.
    pub fn label<T: Clone + Send>(
        &self,
        cx: &Context,
        canonical: impl Fn(&[Rational]) -> Vec<Rational>,
        value: impl Fn(&[Rational]) -> Result<Verdict<T>> + Sync,
    ) -> Result<Vec<T>> {
        let mut groups = Partition::new(self.cells.len());
        let size = |k: usize| (point_size(&self.cells[k].sample), k);
        let mut seen: HashMap<Vec<Rational>, usize> = HashMap::new();
        let mut originals: Vec<usize> = Vec::new();
        for k in 0..self.cells.len() {
            match *seen.entry(canonical(&self.sample(k))).or_insert(k) {
                twin if twin == k => originals.push(k),
                twin => groups.join_by(k, twin, size),
            }
        }
        for (a, b) in self.links(&originals)? {
            groups.join_by(a, b, size);
        }

        let leaders = groups.leaders(size);
        let done = std::sync::atomic::AtomicUsize::new(0);
        let labelled = leaders.iter().par_bridge().map(|&k| {
            cx.progress(
                "cells",
                done.fetch_add(1, std::sync::atomic::Ordering::Relaxed),
                leaders.len(),
            );
            Ok((k, self.generic_value(cx, &self.cells[k], &value)?))
        });
        let labels: HashMap<usize, T> = labelled.collect::<Result<_>>()?;
        Ok((0..self.cells.len())
            .map(|k| labels[&groups.leader(k)].clone())
            .collect())
    }

    fn generic_value<T>(
        &self,
        cx: &Context,
        cell: &OpenCell,
        value: &impl Fn(&[Rational]) -> Result<Verdict<T>>,
    ) -> Result<T> {
        let mut sample = cell.sample.clone();
        let mut rng = cx.rng("samples", &cell.sample);
        for range in random::ranges() {
            match value(&self.order.restored_point(&sample))? {
                Verdict::Generic(found) => return Ok(found),
                Verdict::Special => sample = self.random_sample(cx, cell, &mut rng, range)?,
            }
        }
        Err(Error::unlucky("sample"))
    }

    /// Another point of the cell, with each coordinate drawn from `range` values.
    fn random_sample(
        &self,
        cx: &Context,
        cell: &OpenCell,
        rng: &mut Rng,
        range: u64,
    ) -> Result<Vec<Rational>> {
        let mut path = Path::origin(self.projection.nvars());
        let mut sample = Sample::default();
        for &(_, sector) in &cell.path.steps {
            let lifting = Lifting::new(cx, &self.projection, &path, &sample)?;
            let share = Rational::from((1 + rng.below(range), range + 1));
            let value = match lifting.gap(sector) {
                [Some(lo), Some(hi)] => (hi - &lo) * share + lo,
                [Some(lo), None] => lo + share,
                [None, Some(hi)] => hi - share,
                [None, None] => share,
            };
            path = lifting.path(sector);
            sample = sample.with_rational(value);
        }
        Ok(sample.rationals())
    }
}

/// The open cells over this one that the tests allow, in ascending order at each level.
fn lift(
    cx: &Context,
    projection: &Projection,
    tests: &[(Factored, Relation)],
    path: &Path,
    sample: &Sample,
) -> Result<Vec<OpenCell>> {
    let lifting = Lifting::new(cx, projection, path, sample)?;
    let above = |sector: usize| {
        let path = lifting.path(sector);
        if !path.allows(tests) {
            return Ok(Vec::new());
        }
        let sample = lifting.sample(cx, sector)?;
        match path.next_variable() {
            Some(_) => lift(cx, projection, tests, &path, &sample),
            None => Ok(vec![OpenCell {
                sample: sample.rationals(),
                path,
                gap: lifting.gap(sector),
            }]),
        }
    };

    let parts: Vec<Vec<OpenCell>> = (0..lifting.size())
        .into_par_iter()
        .step_by(2)
        .map(above)
        .collect::<Result<_>>()?;
    Ok(parts.into_iter().flatten().collect())
}
