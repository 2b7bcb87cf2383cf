//! A curve in the plane from level lines, which meet it in fewer points than slanted ones do.
//!
//! A level line gives the curve's polynomial there up to a factor. One slanted line crosses them
//! all and supplies those factors, and with them the components that are level themselves.

use super::line::Lines;
use super::section::{Cutter, Section};
use crate::modular::series::{self, Nodes};
use crate::modular::{LANES, LaneField, Lanes, Mask};
use crate::runtime::context::Context;

/// Modulo `prime`, a multiple of the polynomial, if it has a degree below `count` in the second
/// parameter. It comes by the powers of the first parameter. `None` if any line was unlucky.
pub fn interpolate<S: Section>(
    cx: &Context,
    level: &Cutter<S>,
    slanted: &Cutter<S>,
    prime: u64,
    count: usize,
) -> Option<Vec<Vec<u64>>> {
    let field = LaneField::uniform(cx.kernel, prime);
    let batches = count.div_ceil(LANES);
    let arithmetic = (level.degree * count * count) as f64;
    cx.spend(batches as f64 * level.work + slanted.work + arithmetic)
        .ok()?;

    let across = Lines::random(prime, 2);
    let lines: Vec<Lines> = (0..batches)
        .map(|batch| Lines::level(&field, batch * LANES))
        .collect();
    let (reference, values) = rayon::join(
        || slanted.cut(prime, std::slice::from_ref(&across)),
        || level.cut(prime, &lines),
    );
    let reference = reference?.remove(0);
    let mut values = values?;

    let heights: Vec<Lanes> = lines.iter().map(|batch| batch.origin[1]).collect();
    for (found, &height) in values.iter_mut().zip(&heights) {
        let rise = field.sub(height, across.origin[1]);
        let crossing = field.mul(rise, field.inverse(across.direction[1]));
        let [wanted, given] = [&reference, &*found].map(|p| series::evaluate(&field, p, crossing));
        if given.nonzero() != Mask::ALL {
            return None;
        }
        field.scale(found, field.mul(wanted, field.inverse(given)));
    }

    // Now the lanes hold eight powers of the first parameter.
    let heights = Lanes::unpack(&heights, count);
    let nodes = Nodes::new(&field, heights.into_iter().map(Lanes::splat).collect());
    let mut rows: Vec<Vec<u64>> = Vec::new();
    while rows.len() <= level.degree {
        let on_line = |line: usize| {
            let powers = &values[line / LANES][rows.len()..];
            Lanes::from_fn(|lane| powers.get(lane).map_or(0, |power| power.0[line % LANES]))
        };
        let found = nodes.interpolate(&field, (0..count).map(on_line));
        rows.extend((0..LANES).map(|lane| {
            found
                .iter()
                .map(|coefficient| coefficient.0[lane])
                .collect()
        }));
    }
    Some(rows)
}
