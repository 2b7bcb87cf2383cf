//! `stable` for a polynomial whose coefficients are irrational, or have roots or angles.

use super::lowering::Lowering;
use super::{arguments, decision, logic};
use crate::context::Context;
use crate::lang::eval::command::Call;
use crate::lang::value::angle::rotated;
use crate::lang::value::{
    Formula, Fraction, Name, Names, Ring, Terms, Value, arithmetic, compare, elimination,
    fresh_name,
};
use crate::lang::{Failure, Outcome, fail};
use crate::poly::{Poly, Relation};
use crate::stability::Region;

/// A polynomial in the complex variables, which come first in the ring.
struct Subject {
    ring: Ring,
    poly: Poly,
    terms: Terms,
}

pub fn stable(call: &mut Call, unknowns: &[Name], region: Region) -> Outcome<Value> {
    if call.flag("explain")? || call.flag("inverse")? {
        return fail("`explain` and `inverse` need rational coefficients");
    }
    let (cx, mut terms) = (&call.cx.clone(), Terms::default());
    let body = call.read(0, |value| match value {
        Value::List(_) => Err(with_a_denominator()),
        _ => terms.flatten(cx, value),
    })?;
    let holds_unknown = |names: &Names| unknowns.iter().any(|own| names.contains(own));
    if let Some((name, _)) = terms.0.iter().find(|own| holds_unknown(&own.1.names())) {
        return fail(format!("`stable` takes a polynomial, and {name} is none"));
    }
    if holds_unknown(&body.ring.export(body.denominator_or_one()).names()) {
        return Err(with_a_denominator());
    }
    let ring = Ring::starting_with(unknowns, body.names().collect())?;
    let poly = arguments::dense(ring.adopt(&body.ring, &body.numerator))?;
    let mut subject = Subject { ring, poly, terms };
    if subject.terms.vanishes(cx, &body.ring, &body.numerator)? {
        return fail("the polynomial is zero, so it vanishes everywhere");
    }
    match unknowns.len() {
        0 => Ok(true.into()),
        1 => Ok(subject.by_determinants(cx, region)?.into()),
        _ if region != Region::Polydisc => fail("this region is for one variable"),
        _ if call
            .value(0)
            .names()
            .iter()
            .any(|own| !unknowns.contains(own)) =>
        {
            fail("in several variables and with parameters, `stable` needs rational coefficients")
        }
        count => {
            call.arguments[0].value = subject.has_zero_in_polydisc(cx, count)?.into();
            Lowering::of_formula(call)?;
            Ok((!decision::is_satisfiable(cx, call.value(0))?).into())
        }
    }
}

fn with_a_denominator() -> Failure {
    Failure::new("with irrational coefficients, `stable` cannot cancel a quotient")
        .note("give the denominator alone")
}

impl Subject {
    fn value(&mut self, cx: &Context, poly: Poly) -> Outcome<Value> {
        let plain = self.ring.export(poly);
        (self.terms).restore(
            cx,
            Fraction::of(&plain)
                .expect("it is a polynomial")
                .into_owned(),
        )
    }

    /// Hurwitz's criterion, after the Möbius map that takes the region to the left half-plane. A
    /// root that this sends to infinity is unstable, and makes the leading coefficient zero.
    fn by_determinants(&mut self, cx: &Context, region: Region) -> Outcome<Formula> {
        let (n, mut coefficients) = (self.ring.len(), self.poly.coefficients(0));
        let sorted = Ring::natural(self.ring.iter().cloned())?;
        while let Some(last) = coefficients.last()
            && self
                .terms
                .vanishes(cx, &sorted, &sorted.adopt(&self.ring, last))?
        {
            coefficients.pop();
        }
        let degree = coefficients.len() - 1;
        if region == Region::Polydisc {
            coefficients.reverse();
        }
        if region != Region::Hurwitz {
            let (s, one) = (Poly::variable(n, 0), Poly::one(n));
            let term =
                |(k, own): (usize, &Poly)| own * &(&one + &s).pow(k) * (&one - &s).pow(degree - k);
            let mapped = Poly::sum(n, coefficients.iter().enumerate().map(term));
            coefficients = (0..=degree).map(|k| mapped.coefficient(0, k)).collect();
        }
        let values = coefficients
            .into_iter()
            .rev()
            .map(|own| self.value(cx, own));
        let values: Vec<Value> = values.collect::<Outcome<_>>()?;
        let zero = Value::from(0_usize);
        let entry = |i: usize, j: usize| {
            let found = (2 * j + 1).checked_sub(i).and_then(|k| values.get(k));
            found.unwrap_or(&zero).clone()
        };
        let signed = |own: &Value, relation| {
            compare::relate(cx, own.clone(), relation, zero.clone())?.to_formula(cx)
        };
        let mut cases = [
            vec![signed(&values[0], Relation::GT)?],
            vec![signed(&values[0], Relation::LT)?],
        ];
        for size in 1..=degree {
            let rows = (0..size).map(|i| Value::list((0..size).map(|j| entry(i, j))));
            let (minor, is_odd) = match size == degree {
                // The last minor is the one before it times the constant term.
                true => (values[degree].clone(), true),
                false => (
                    elimination::determinant(cx, &Value::list(rows))?,
                    size % 2 == 1,
                ),
            };
            cases[0].push(signed(&minor, Relation::GT)?);
            cases[1].push(signed(
                &minor,
                if is_odd { Relation::LT } else { Relation::GT },
            )?);
        }
        Ok(Formula::any(cases.map(Formula::all)))
    }

    /// In the real and imaginary parts of the first `count` variables.
    fn has_zero_in_polydisc(&mut self, cx: &Context, count: usize) -> Outcome<Formula> {
        let parts = |v: usize| {
            let imaginary = fresh_name(&format!("im{v}"), |own| self.ring.position(own).is_some());
            [self.ring[v].clone(), imaginary].map(Value::variable)
        };
        let variables: Vec<[Value; 2]> = (0..count).map(parts).collect();
        let (mut sums, mut conditions) = ([Vec::new(), Vec::new()], Vec::new());
        for (coefficient, mut exponents) in self.poly.terms() {
            let powers = exponents[..count].to_vec();
            exponents[..count].fill(0);
            let mut term = [
                self.value(cx, Poly::monomial(&exponents).scale(&coefficient))?,
                0_usize.into(),
            ];
            for (variable, power) in variables.iter().zip(powers) {
                term = (0..power).try_fold(term, |term, _| rotated(cx, &term, variable))?;
            }
            sums.iter_mut()
                .zip(term)
                .for_each(|(sum, own)| sum.push(own));
        }
        for sum in sums {
            conditions.push(logic::signed(arithmetic::sum(cx, sum)?, Relation::EQ));
        }
        for [x, y] in &variables {
            let square = arithmetic::add(
                cx,
                &arithmetic::multiply(cx, x, x)?,
                &arithmetic::multiply(cx, y, y)?,
            )?;
            conditions.push(Formula::relation(square, Relation::LE, 1_usize.into()));
        }
        Ok(Formula::all(conditions))
    }
}
