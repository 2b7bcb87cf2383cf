//! The decomposition as a list of cells.

use super::formula::Formula;
use super::lifting::Lifting;
use super::projection::{Operator, Projection};
use super::sample::Sample;
use super::stack::Path;
use crate::context::Context;
use crate::error::Result;
use crate::poly::Poly;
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

/// With `open`, only the cells of full dimension.
pub fn cells(cx: &Context, nvars: usize, polys: &[Poly], open: bool) -> Result<Vec<Cell>> {
    let positive = vec![false; nvars];
    let operator = if open {
        Operator::Open {
            positive: &positive,
        }
    } else {
        Operator::Lazard
    };
    let projection = Projection::new(cx, nvars, &polys.iter().collect::<Vec<&Poly>>(), operator)?;
    let factored: Vec<_> = polys.iter().map(|poly| projection.factored(poly)).collect();
    let cell = |(path, sample): (Path, Sample)| {
        let walls = path
            .walls()
            .into_iter()
            .map(|wall| wall.formula(&projection));
        let signs = factored
            .iter()
            .filter_map(|poly| path.sign_of(poly))
            .collect();
        Cell {
            sample: sample.point(),
            dimension: path.dimension(),
            signs,
            formula: Formula::all(walls),
        }
    };
    let leaves = leaves(
        &cx.quiet(),
        &projection,
        open,
        Path::origin(nvars),
        Sample::default(),
    )?;
    Ok(leaves.into_par_iter().map(cell).collect())
}

fn leaves(
    cx: &Context,
    projection: &Projection,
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
    let above = cells.map(|cell| {
        leaves(
            cx,
            projection,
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
