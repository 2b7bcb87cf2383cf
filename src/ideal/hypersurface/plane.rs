//! A curve in the plane from level lines, which meet it in fewer points than slanted ones do.
//!
//! A level line gives the curve's polynomial there up to a factor. One slanted line crosses them
//! all and supplies those factors, and with them the components that are level themselves.

use super::Section;
use super::line::Lines;
use crate::context::Context;
use crate::modular::series::{self, Nodes};
use crate::modular::{LANES, LaneField, Lanes, Mask};
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};

pub struct Levels<S> {
    /// Learned on a level line.
    pub section: S,
    /// In the first parameter.
    pub degree: usize,
}

impl<S: Section> Levels<S> {
    /// Modulo `prime`, a multiple of the polynomial, if it has this total `degree` and a degree
    /// below `count` in the second parameter. It comes by the powers of the first parameter.
    /// `None` if any line was unlucky.
    pub fn interpolate(
        &self,
        cx: &Context,
        (slanted, degree): (&S, usize),
        prime: u64,
        count: usize,
    ) -> Option<Vec<Vec<u64>>> {
        let (field, batches) = (LaneField::uniform(cx.kernel, prime), count.div_ceil(LANES));
        let arithmetic = (self.degree * count * count) as f64;
        let replays = batches as f64 * self.section.work() + slanted.work();
        cx.spend(replays + arithmetic).ok()?;
        let on = |section: &S, lines: &Lines, degree: usize| {
            let mut alive = Mask::ALL;
            let found = section.replay(&field, lines, &mut alive)?;
            (alive == Mask::ALL && found.len() == degree + 1).then_some(found)
        };
        let across = Lines::random(prime, 2);
        let (reference, done) = (on(slanted, &across, degree)?, AtomicUsize::new(0));
        let scaled = |batch: usize| {
            let lines = Lines::level(&field, batch * LANES);
            let mut found = on(&self.section, &lines, self.degree)?;
            let rise = field.sub(lines.origin[1], across.origin[1]);
            let crossing = field.mul(rise, field.inverse(across.direction[1]));
            let [wanted, own] = [&reference, &found].map(|p| series::evaluate(&field, p, crossing));
            field.scale(&mut found, field.mul(wanted, field.inverse(own)));
            let done = done.fetch_add(LANES, Ordering::Relaxed);
            cx.progress("interpolation: lines", done, count);
            (own.nonzero() == Mask::ALL).then_some((lines.origin[1], found))
        };
        let batches: Option<Vec<(Lanes, Vec<Lanes>)>> =
            (0..batches).into_par_iter().map(scaled).collect();
        let (heights, values): (Vec<Lanes>, Vec<Vec<Lanes>>) = batches?.into_iter().unzip();

        // Now the lanes hold eight powers of the first parameter.
        let heights = Lanes::unpack(&heights, count);
        let nodes = Nodes::new(&field, heights.into_iter().map(Lanes::splat).collect());
        let mut rows: Vec<Vec<u64>> = Vec::new();
        while rows.len() <= self.degree {
            let on_line = |line: usize| {
                let powers = &values[line / LANES][rows.len()..];
                Lanes::from_fn(|lane| powers.get(lane).map_or(0, |own| own.0[line % LANES]))
            };
            let found = nodes.interpolate(&field, (0..count).map(on_line));
            rows.extend((0..LANES).map(|lane| found.iter().map(|own| own.0[lane]).collect()));
        }
        Some(rows)
    }
}
