//! Many slices of a curve, at whole values of one variable.

use crate::base::error::Result;
use crate::poly::Poly;
use crate::runtime::context::Context;
use crate::zerodim::{Rur, rur_if_finite};
use rayon::prelude::*;

/// So many slices are made at once, whatever the threads.
const BATCH: i64 = 4;

/// Its slices may, at rare values, hold points that are not on the curve.
pub struct Slicer<'a> {
    equations: &'a [Poly],
    /// Equations that hold on the curve, until a slice has shown whether they have other zeros there.
    untried: Option<&'a [Poly]>,
    variable: usize,
    value: i64,
}

impl<'a> Slicer<'a> {
    /// The `given` equations are used where they can be, since a curve's basis is often far longer.
    pub fn new(basis: &'a [Poly], given: &'a [Poly], variable: usize, start: i64) -> Self {
        let terms = |polys: &[Poly]| polys.iter().map(Poly::term_count).sum::<usize>();
        Self {
            equations: basis,
            untried: (terms(given) < terms(basis)).then_some(given),
            variable,
            value: start,
        }
    }

    /// The next few slices, with `None` for one that is empty or infinite.
    pub fn next(&mut self, cx: &Context) -> Result<Vec<Option<Rur>>> {
        let first = self.value + 1;
        if let Some(given) = self.untried {
            self.value = first;
            let slice = self.slice(cx, self.equations, first)?;
            if let Some(slice) = &slice {
                self.untried = None;
                let other = self.slice(cx, given, first)?;
                if other.is_some_and(|other| other.f.degree() == slice.f.degree()) {
                    self.equations = given;
                }
            }
            return Ok(vec![slice]);
        }

        self.value += BATCH;
        let values = (first..=self.value).into_par_iter();
        values
            .map(|value| self.slice(cx, self.equations, value))
            .collect()
    }

    fn slice(&self, cx: &Context, equations: &[Poly], value: i64) -> Result<Option<Rur>> {
        let n = equations[0].nvars();
        let cut = Poly::variable(n, self.variable) - Poly::constant(n, value);
        let slice = rur_if_finite(cx, n, &[&[cut], equations].concat())?;
        Ok(slice.filter(|slice| slice.f.degree() > 0))
    }
}
