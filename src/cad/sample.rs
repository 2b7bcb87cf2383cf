//! Sample points, with coordinates in one real number field.

use crate::context::Context;
use crate::error::Result;
use crate::poly::{Ball, Poly, QPoly, UPoly};
use crate::roots::Real;
use crate::zerodim::{self, Point, Rur};
use rug::{Integer, Rational};
use std::sync::Arc;

/// The rationals with a real root of an irreducible polynomial.
pub struct NumberField {
    pub generator: Real,
    modulus: QPoly,
}

/// A polynomial over a number field, the constant coefficient first and the last not zero.
pub type FieldPoly = Vec<QPoly>;

impl NumberField {
    fn new(mut generator: Real) -> Self {
        generator.refine(96);
        Self {
            modulus: QPoly::new(&generator.poly()),
            generator,
        }
    }

    fn mul(&self, a: &QPoly, b: &QPoly) -> QPoly {
        (a * b).remainder(&self.modulus)
    }

    fn inverse(&self, a: &QPoly) -> QPoly {
        a.remainder(&self.modulus)
            .inverse(&self.modulus)
            .expect("an element that is not zero has an inverse")
    }

    fn horner(&self, coefficients: impl DoubleEndedIterator<Item = QPoly>, at: &QPoly) -> QPoly {
        coefficients.rev().fold(QPoly::zero(), |sum, coefficient| {
            &self.mul(&sum, at) + &coefficient
        })
    }

    /// The quotient and the remainder, both times one power of the divisor's leading coefficient.
    pub fn pseudo_divide(&self, dividend: &[QPoly], divisor: &[QPoly]) -> (FieldPoly, FieldPoly) {
        let (leading, lower) = divisor.split_last().expect("the divisor is not zero");
        let (mut quotient, mut rest): (FieldPoly, FieldPoly) = (Vec::new(), dividend.to_vec());
        while rest.len() >= divisor.len()
            && let Some(top) = rest.pop()
        {
            rest.iter_mut()
                .chain(&mut quotient)
                .for_each(|c| *c = self.mul(c, leading));
            for (target, c) in rest.iter_mut().rev().zip(lower.iter().rev()) {
                *target = &*target - &self.mul(&top, c);
            }
            quotient.insert(0, top);
        }
        while rest.pop_if(|top| top.is_zero()).is_some() {}
        (quotient, rest)
    }

    pub fn gcd(&self, a: &[QPoly], b: &[QPoly]) -> FieldPoly {
        let (mut a, mut b) = (a.to_vec(), b.to_vec());
        while b.len() > 1 {
            // Long sequences swell unless they are kept monic; short ones are cheaper without.
            if b.len() > 3 {
                let inverse = self.inverse(&b[b.len() - 1]);
                b.iter_mut().for_each(|c| *c = self.mul(c, &inverse));
            }
            let rest = self.pseudo_divide(&a, &b).1;
            a = std::mem::replace(&mut b, rest);
        }
        if b.is_empty() { a } else { b }
    }
}

#[derive(Clone)]
enum Coordinate {
    Rational(Rational),
    Element(QPoly),
}

/// Values for the last variables of a ring.
#[derive(Clone, Default)]
pub struct Sample {
    /// `None` while all coordinates are rational.
    pub field: Option<Arc<NumberField>>,
    /// The last variable's comes first.
    coordinates: Vec<Coordinate>,
}

impl Sample {
    pub fn with_rational(&self, value: Rational) -> Self {
        self.with(self.field.clone(), Coordinate::Rational(value))
    }

    fn with(&self, field: Option<Arc<NumberField>>, coordinate: Coordinate) -> Self {
        Self {
            field,
            coordinates: self
                .coordinates
                .iter()
                .cloned()
                .chain([coordinate])
                .collect(),
        }
    }

    /// Extends a rational sample.
    pub(super) fn with_real(&self, value: &Real) -> Self {
        let value = value.minimal();
        match value.known_rational() {
            Some(rational) => self.with_rational(rational.clone()),
            None => self.with(
                Some(Arc::new(NumberField::new(value))),
                Coordinate::Element(QPoly::new(&UPoly::small(&[0, 1]))),
            ),
        }
    }

    /// Extends the sample by the root of `poly` that `enclose` encloses, to any number of bits.
    pub(super) fn with_root(
        &self,
        cx: &Context,
        field: &NumberField,
        poly: &[QPoly],
        mut enclose: impl FnMut(u64) -> Ball,
    ) -> Result<Self> {
        if let [constant, slope] = poly {
            let value = field
                .mul(constant, &field.inverse(slope))
                .scale(&Integer::from(-1));
            return Ok(self.with(self.field.clone(), Coordinate::Element(value)));
        }
        let bivariate = |c: &QPoly| {
            Poly::from_univariate(2, 0, &c.numerator()).scale(&(1, c.denominator()).into())
        };
        let terms = poly
            .iter()
            .enumerate()
            .map(|(power, c)| bivariate(c) * Poly::variable(2, 1).pow(power));
        let rur = Arc::new(zerodim::rur(
            cx,
            2,
            &[bivariate(&field.modulus), Poly::sum(2, terms)],
        )?);
        let mut old = field.generator.clone();
        let point = Point::select(zerodim::real_points(&rur), |bits| {
            old.refine(bits);
            vec![old.ball(bits + 8), enclose(bits)]
        });
        let larger = NumberField::new(point.root().minimal());
        let inverse = larger.inverse(&QPoly::new(&rur.den));
        let [old, new] = [0, 1].map(|v| {
            larger.mul(
                &QPoly::new(&rur.coords[v]).remainder(&larger.modulus),
                &inverse,
            )
        });
        let moved = |coordinate: &Coordinate| match coordinate {
            Coordinate::Rational(_) => coordinate.clone(),
            Coordinate::Element(element) => {
                let constant = |c: Integer| QPoly::constant(&(c, element.denominator()).into());
                Coordinate::Element(larger.horner(
                    element.numerator().coefficients().into_iter().map(constant),
                    &old,
                ))
            }
        };
        let coordinates = self
            .coordinates
            .iter()
            .map(moved)
            .chain([Coordinate::Element(new)])
            .collect();
        Ok(Self {
            field: Some(Arc::new(larger)),
            coordinates,
        })
    }

    /// Substitutes the rational coordinates of the variables from `first` on.
    pub(super) fn specialise(&self, poly: &Poly, first: usize) -> Poly {
        let given = (first..poly.nvars()).rev().zip(&self.coordinates);
        given.fold(
            poly.clone(),
            |poly, (variable, coordinate)| match coordinate {
                Coordinate::Rational(value) => poly.specialise(variable, value),
                Coordinate::Element(_) => poly,
            },
        )
    }

    /// The value of a polynomial in those variables that have coordinates.
    pub(super) fn value(&self, poly: &Poly) -> QPoly {
        let (Some(variable), Some(field)) = (poly.main_variable(), &self.field) else {
            return QPoly::constant(&poly.content());
        };
        let at = self.element(poly.nvars() - 1 - variable);
        field.horner(
            poly.coefficients(variable)
                .iter()
                .map(|coefficient| self.value(coefficient)),
            &at,
        )
    }

    fn element(&self, depth: usize) -> QPoly {
        match &self.coordinates[depth] {
            Coordinate::Rational(value) => QPoly::constant(value),
            Coordinate::Element(element) => element.clone(),
        }
    }

    /// Whether nothing is left once the variables from `first` on have their values.
    pub(super) fn annuls(&self, poly: &Poly, first: usize) -> bool {
        self.annuls_specialised(&self.specialise(poly, first), first)
    }

    fn annuls_specialised(&self, poly: &Poly, first: usize) -> bool {
        match poly.main_variable().filter(|&variable| variable < first) {
            Some(variable) => poly
                .coefficients(variable)
                .iter()
                .rev()
                .all(|c| self.annuls_specialised(c, first)),
            None => self.value(poly).is_zero(),
        }
    }

    /// The coordinates of a sample that has only rational ones, by variable.
    pub fn rationals(&self) -> Vec<Rational> {
        let rational = |coordinate: &Coordinate| match coordinate {
            Coordinate::Rational(value) => Some(value.clone()),
            Coordinate::Element(_) => None,
        };
        self.coordinates.iter().rev().filter_map(rational).collect()
    }

    pub fn point(&self) -> Point {
        let Some(field) = &self.field else {
            return Point::from_rationals(&self.rationals());
        };
        let elements: Vec<QPoly> = (0..self.coordinates.len())
            .rev()
            .map(|depth| self.element(depth))
            .collect();
        let den = elements.iter().fold(Integer::from(1), |den, element| {
            den.lcm(&element.denominator())
        });
        let coords = elements
            .iter()
            .map(|element| element.scale(&den).numerator())
            .collect();
        Point::new(
            Arc::new(Rur::simple(
                field.generator.poly(),
                UPoly::new(&[den]),
                coords,
            )),
            field.generator.clone(),
        )
    }
}
