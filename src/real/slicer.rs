//! Finite slices of a variety, and many of a curve at whole values of one variable.

use crate::base::error::Result;
use crate::poly::Poly;
use crate::runtime::context::Context;
use crate::zerodim::{Rur, rur_if_finite};
use rayon::prelude::*;

/// So many slices are made at once, whatever the threads.
const BATCH: i64 = 4;

/// The zeros of the equations on the cuts, if there are some and finitely many.
pub fn slice(
    cx: &Context,
    nvars: usize,
    equations: &[Poly],
    mut cuts: Vec<Poly>,
) -> Result<Option<Rur>> {
    cuts.extend_from_slice(equations);
    Ok(rur_if_finite(cx, nvars, &cuts)?.filter(|slice| slice.f.degree() > 0))
}

/// Which equations are sliced.
enum Source {
    /// No slice has shown yet whether the given equations have other zeros.
    Untried,
    Basis,
    /// A slice of theirs with more than so many points holds some that are not on the curve.
    Given(usize),
}

/// A slice that is short of points on the curve may hold others instead, so whatever is fitted to the slices must be checked.
pub struct Slicer<'a> {
    basis: &'a [Poly],
    given: &'a [Poly],
    source: Source,
    variable: usize,
    value: i64,
}

impl<'a> Slicer<'a> {
    /// The `given` equations hold on the curve. They are used where they can be, since its basis is often far longer.
    pub fn new(basis: &'a [Poly], given: &'a [Poly], variable: usize, start: i64) -> Self {
        let terms = |polys: &[Poly]| polys.iter().map(Poly::term_count).sum::<usize>();
        Self {
            basis,
            given,
            source: match terms(given) < terms(basis) {
                true => Source::Untried,
                false => Source::Basis,
            },
            variable,
            value: start,
        }
    }

    /// The next few slices, with `None` for one that is of no use.
    pub fn next(&mut self, cx: &Context) -> Result<Vec<Option<Rur>>> {
        let (equations, most) = match self.source {
            Source::Untried => return Ok(vec![self.try_given(cx)?]),
            Source::Basis => (self.basis, usize::MAX),
            Source::Given(points) => (self.given, points),
        };
        let values = self.value + 1..=self.value + BATCH;
        self.value += BATCH;
        let slice = |value: i64| {
            let slice = self.slice_at(cx, equations, value)?;
            Ok(slice.filter(|slice| slice.f.degree() <= most))
        };
        values.into_par_iter().map(slice).collect()
    }

    /// One slice of the curve itself, which is compared with that of the given equations.
    fn try_given(&mut self, cx: &Context) -> Result<Option<Rur>> {
        self.value += 1;
        let slice = self.slice_at(cx, self.basis, self.value)?;
        if let Some(points) = slice.as_ref().map(|slice| slice.f.degree()) {
            self.source = match self.slice_at(cx, self.given, self.value)? {
                Some(other) if other.f.degree() == points => Source::Given(points),
                _ => Source::Basis,
            };
        }
        Ok(slice)
    }

    /// `None` if it is empty or infinite.
    fn slice_at(&self, cx: &Context, equations: &[Poly], value: i64) -> Result<Option<Rur>> {
        let n = equations[0].nvars();
        let cut = Poly::variable(n, self.variable) - Poly::constant(n, value);
        slice(cx, n, equations, vec![cut])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::polys;

    #[test]
    fn other_zeros_of_the_given_equations_stay_out_of_the_slices() {
        let cx = Context::default();
        let parabola = polys("xy", "y^2 - x").remove(0);
        let basis = vec![parabola.clone(); 9];
        let sizes = |others: &str| {
            let given = Vec::from_iter(polys("xy", others).iter().map(|poly| poly * &parabola));
            let mut slicer = Slicer::new(&basis, &given, 0, 0);
            let slices = [slicer.next(&cx).unwrap(), slicer.next(&cx).unwrap()].concat();
            Vec::from_iter(
                slices
                    .into_iter()
                    .map(|slice| slice.map_or(0, |rur| rur.f.degree())),
            )
        };
        assert_eq!(sizes("1"), [2, 2, 2, 2, 2]);
        // A second curve, a point, and a line within one slice.
        assert_eq!(sizes("y - 7"), [2, 2, 2, 2, 2]);
        assert_eq!(sizes("x - 3, y - 7"), [2, 2, 0, 2, 2]);
        assert_eq!(sizes("x - 4"), [2, 2, 2, 0, 2]);
    }
}
