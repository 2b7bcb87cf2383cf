//! The decomposition as a list of cells.

use super::describe::describe;
use super::formula::Formula;
use super::lifting::Lifting;
use super::projection::{Factored, Operator, Projection};
use super::sample::Sample;
use super::stack::Path;
use crate::context::Context;
use crate::error::Result;
use crate::poly::{Condition, Poly, Relation};
use crate::zerodim::Point;
use rayon::prelude::*;
use std::cmp::Ordering;

pub struct Cell {
    pub sample: Point,
    pub dimension: usize,
    /// Of each of the given polynomials.
    pub signs: Vec<Ordering>,
    pub formula: Formula,
}

pub struct Decomposition {
    projection: Projection,
    leaves: Vec<(Path, Sample)>,
}

impl Decomposition {
    /// The cells on which the `restrictions` hold. With `open`, only those of full dimension.
    pub fn new(
        cx: &Context,
        nvars: usize,
        polys: &[&Poly],
        restrictions: &[Condition],
        open: bool,
    ) -> Result<Self> {
        let positive = &vec![false; nvars];
        let operator = match open {
            true => Operator::Open { positive },
            false => Operator::Lazard,
        };
        let walls = restrictions.iter().map(|c| &c.poly);
        let polys: Vec<&Poly> = polys.iter().copied().chain(walls).collect();
        let projection = Projection::new(cx, nvars, &polys, operator)?;
        let tests = projection.tests(restrictions);
        let (origin, sample) = (Path::origin(nvars), Sample::default());
        let leaves = leaves(&cx.quiet(), &projection, &tests, open, origin, sample)?;
        Ok(Self { projection, leaves })
    }

    pub fn len(&self) -> usize {
        self.leaves.len()
    }

    pub fn sample(&self, cell: usize) -> Point {
        self.leaves[cell].1.point()
    }

    pub fn dimension(&self, cell: usize) -> usize {
        self.leaves[cell].0.dimension()
    }

    /// On each cell, for one of the given polynomials.
    pub fn signs(&self, poly: &Poly) -> Vec<Ordering> {
        let factored = self.projection.factored(poly);
        let sign = |(path, _): &(Path, Sample)| path.sign_of(&factored).expect("it is lifted");
        self.leaves.iter().map(sign).collect()
    }

    /// A formula with these truths. Cells that are not listed may come out either way.
    pub fn describe(&self, marks: impl Iterator<Item = (usize, bool)>) -> Formula {
        let cells = marks.map(|(cell, mark)| (&self.leaves[cell].0, mark));
        describe(&self.projection, &cells.collect::<Vec<_>>(), false)
    }
}

/// As `Decomposition::new`.
pub fn cells(cx: &Context, nvars: usize, polys: &[Poly], open: bool) -> Result<Vec<Cell>> {
    let cad = Decomposition::new(cx, nvars, &polys.iter().collect::<Vec<&Poly>>(), &[], open)?;
    let signs: Vec<Vec<Ordering>> = polys.iter().map(|poly| cad.signs(poly)).collect();
    let cell = |cell: usize| {
        let walls = cad.leaves[cell].0.walls().into_iter();
        Cell {
            sample: cad.sample(cell),
            dimension: cad.dimension(cell),
            signs: signs.iter().map(|own| own[cell]).collect(),
            formula: Formula::all(walls.map(|wall| wall.formula(&cad.projection))),
        }
    };
    Ok((0..cad.len()).into_par_iter().map(cell).collect())
}

fn leaves(
    cx: &Context,
    projection: &Projection,
    tests: &[(Factored, Relation)],
    open: bool,
    path: Path,
    sample: Sample,
) -> Result<Vec<(Path, Sample)>> {
    if path.next_variable().is_none() {
        return Ok(vec![(path, sample)]);
    }
    let lifting = Lifting::new(cx, projection, &path, &sample)?;
    let cells = (0..lifting.size())
        .into_par_iter()
        .step_by(if open { 2 } else { 1 });
    let above = cells
        .filter(|&cell| lifting.path(cell).allows(tests))
        .map(|cell| {
            leaves(
                cx,
                projection,
                tests,
                open,
                lifting.path(cell),
                lifting.sample(cx, cell)?,
            )
        });
    Ok(above
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .flatten()
        .collect())
}
