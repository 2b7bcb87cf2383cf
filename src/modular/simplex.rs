//! Dense polynomials of bounded total degree modulo a prime, for interpolation.

use super::Field;
use std::collections::HashMap;

/// The exponent vectors of total degree at most `degree`.
pub struct Simplex {
    pub points: Vec<Vec<u32>>,
    positions: HashMap<Vec<u32>, usize>,
}

impl Simplex {
    pub fn new(nvars: usize, degree: usize) -> Self {
        let mut points: Vec<Vec<u32>> = vec![Vec::new()];
        for _ in 0..nvars {
            let extend = |point: Vec<u32>| {
                let room = degree as u32 - point.iter().sum::<u32>();
                (0..=room).map(move |exponent| [&point[..], &[exponent]].concat())
            };
            points = points.into_iter().flat_map(extend).collect();
        }
        let positions = points.iter().cloned().zip(0..).collect();
        Self { points, positions }
    }

    pub fn position(&self, point: &[u32]) -> Option<usize> {
        self.positions.get(point).copied()
    }

    /// The positions along each line on which exponent `rising` counts up from zero, while
    /// exponent `falling`, if given, counts down.
    pub fn lines(&self, rising: usize, falling: Option<usize>) -> Vec<Vec<usize>> {
        let next = |point: &Vec<u32>| {
            let mut next = point.clone();
            next[rising] += 1;
            if let Some(falling) = falling {
                next[falling] = next[falling].checked_sub(1)?;
            }
            Some(next)
        };
        let line = |start: &Vec<u32>| {
            let points = std::iter::successors(Some(start.clone()), next);
            points.map_while(|point| self.position(&point)).collect()
        };
        self.points
            .iter()
            .filter(|point| point[rising] == 0)
            .map(line)
            .collect()
    }
}

/// Applies `transform` to the entries at each list of positions.
pub fn along(values: &mut [u64], lines: &[Vec<usize>], transform: impl Fn(&mut [u64])) {
    for line in lines {
        let mut entries: Vec<u64> = line.iter().map(|&position| values[position]).collect();
        transform(&mut entries);
        for (&position, entry) in line.iter().zip(entries) {
            values[position] = entry;
        }
    }
}

/// From values at `start`, `start + 1`, ... to coefficients in Newton's basis.
/// `inverses[k]` is `1 / k`, prepared.
pub fn divide_differences(field: Field, inverses: &[(u64, u64)], values: &mut [u64]) {
    for (order, &inverse) in inverses[..values.len()].iter().enumerate().skip(1) {
        for i in (order..values.len()).rev() {
            values[i] = field.mul_prepared(inverse, field.sub(values[i], values[i - 1]));
        }
    }
}

/// From the basis of products of `x - node(0)`, `x - node(1)`, ... to the powers of `x`.
pub fn expand_newton(field: Field, node: impl Fn(usize) -> u64, values: &mut [u64]) {
    for k in (0..values.len().saturating_sub(1)).rev() {
        let node = field.prepare(node(k));
        for i in k..values.len() - 1 {
            values[i] = field.sub(values[i], field.mul_prepared(node, values[i + 1]));
        }
    }
}
