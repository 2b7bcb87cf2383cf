//! The solutions of a RUR with some coordinates replaced by rational functions of the others.

use super::point::Point;
use super::quotient::Quotient;
use super::rur::Rur;
use crate::context::Context;
use crate::error::Result;
use crate::groebner::{Images, retrying};
use crate::modular::{LaneField, Mask, Primes, series};
use crate::poly::{Poly, UPoly};
use rug::{Integer, Rational};

impl Rur {
    /// In turn, each variable becomes the quotient of its two polynomials. No denominator may vanish
    /// at a solution, and the coordinates that stay must tell the solutions apart.
    pub fn redefined(&self, cx: &Context, quotients: &[(usize, &Poly, &Poly)]) -> Result<Self> {
        let (n, degree) = (self.coords.len(), self.f.degree());
        let terms: usize = quotients
            .iter()
            .map(|own| own.1.term_count() + own.2.term_count())
            .sum();
        cx.spend(1e5 + 1e3 * (terms * degree) as f64)?;
        if degree == 1 {
            let root = Rational::from((-self.f.coefficient(0), self.f.coefficient(1)));
            let value = |own: &UPoly| own.evaluate(&root) / self.den.evaluate(&root);
            let mut values: Vec<Rational> = self.coords.iter().map(value).collect();
            for &(variable, above, below) in quotients {
                values[variable] = above.evaluate(&values) / below.evaluate(&values);
            }
            let constants = Self::clone(Point::from_rationals(&values).rur());
            return Ok(Self::simple(
                self.f.clone(),
                constants.den,
                constants.coords,
            ));
        }
        // Over the derivative of `f`, the coordinates are about as short as they can be.
        let work = |field: &LaneField, alive: &mut Mask| {
            let mut functions = Quotient::new(self, field, alive);
            for &(variable, above, below) in quotients {
                let [above, below] = [above, below].map(|own| functions.value(own, alive));
                let inverse = series::inverse_mod(field, &below, &functions.f, alive);
                functions.redefine(variable, functions.times(&above, &inverse));
            }
            let slope = series::derivative(field, &functions.f);
            let numerator =
                |v: usize| functions.padded(functions.times(functions.coordinate(v), &slope));
            Images {
                supports: vec![(0..degree as u32).collect(); n],
                values: (0..n).map(numerator).collect(),
            }
        };
        let mut primes = Primes::new(cx, &(self, quotients));
        let numerators = retrying(|| {
            cx.spend(0.0)?;
            let (field, mut alive) = (LaneField::uniform(cx.kernel, primes.draw()), Mask::ALL);
            let check = work(&field, &mut alive);
            Ok((!alive.is_empty())
                .then(|| check.lift(cx, &mut primes, 1, &field, work))
                .flatten())
        })?;
        let scale =
            (numerators.iter()).fold(Integer::from(1), |all, own| all.lcm(own.content().denom()));
        let whole = |own: &Poly| {
            let factor = own.content().abs() * &scale * self.f.leading();
            Ok(own.to_univariate(0)?.scale(factor.numer()))
        };
        let coords = numerators.iter().map(whole).collect::<Result<_>>()?;
        Ok(Self::simple(
            self.f.clone(),
            self.f.derivative().scale(&scale),
            coords,
        ))
    }
}
