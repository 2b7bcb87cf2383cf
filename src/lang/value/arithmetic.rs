//! Sums, products and powers of values.

use super::fraction::magnitude;
use super::{Fraction, RealValue, Value};
use crate::context::Context;
use crate::lang::{Failure, Outcome, fail};
use crate::limits;
use crate::poly::{Poly, sum_balanced};
use rug::ops::Pow;
use rug::{Integer, Rational};

/// Refuses what takes no arithmetic.
pub fn operand(value: Value) -> Outcome<Value> {
    match value {
        Value::Number(_) | Value::Fraction(_) | Value::Real(_) => Ok(value),
        Value::List(_) => Err(value
            .mismatch("a number or a polynomial")
            .note("[2*f for f in L] works on each item, and concat(L, M) joins lists")),
        _ => Err(value.mismatch("a number or a polynomial")),
    }
}

/// An irrational real cannot be a coefficient, but a rational one can.
fn as_fraction(cx: &Context, value: &Value) -> Outcome<Fraction> {
    let value = RealValue::simplify(cx, operand(value.clone())?)?;
    let fraction = Fraction::of(&value).ok_or_else(|| {
        Failure::new("an irrational number cannot be a coefficient of a polynomial")
            .note("`subs` and `sign` evaluate a polynomial at reals and points")
    })?;
    Ok(fraction.into_owned())
}

fn combine(
    cx: &Context,
    (a, b): (&Value, &Value),
    fractions: fn(&Fraction, &Fraction) -> Outcome<Fraction>,
    polys: fn(Poly, Poly) -> Poly,
) -> Outcome<Value> {
    if let (Some(a), Some(b)) = (Fraction::of(a), Fraction::of(b)) {
        Ok(fractions(&a, &b)?.into())
    } else if a.is_real() && b.is_real() {
        RealValue::evaluate(
            cx,
            &polys(Poly::variable(2, 0), Poly::variable(2, 1)),
            &[a, b],
        )
    } else {
        Ok(fractions(&as_fraction(cx, a)?, &as_fraction(cx, b)?)?.into())
    }
}

pub fn add(cx: &Context, a: &Value, b: &Value) -> Outcome<Value> {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => Ok(Rational::from(a + b).into()),
        _ => combine(cx, (a, b), Fraction::add, |a, b| a + b),
    }
}

pub fn subtract(cx: &Context, a: &Value, b: &Value) -> Outcome<Value> {
    add(cx, a, &negate(cx, b)?)
}

pub fn negate(cx: &Context, value: &Value) -> Outcome<Value> {
    multiply(cx, &Value::from(-1_i64), value)
}

pub fn multiply(cx: &Context, a: &Value, b: &Value) -> Outcome<Value> {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => {
            limits::NUMBER_BITS.check(magnitude(a) + magnitude(b))?;
            Ok(Rational::from(a * b).into())
        }
        (Value::Number(factor), Value::Fraction(fraction))
        | (Value::Fraction(fraction), Value::Number(factor)) => {
            limits::NUMBER_BITS
                .check(magnitude(factor) + magnitude(&fraction.numerator.content()))?;
            Ok(fraction.scale(factor).into())
        }
        _ => combine(cx, (a, b), Fraction::multiply, |a, b| a * b),
    }
}

pub fn reciprocal(cx: &Context, value: &Value) -> Outcome<Value> {
    match RealValue::simplify(cx, operand(value.clone())?)? {
        Value::Number(number) if number == 0 => fail("division by zero"),
        Value::Number(number) => Ok(number.recip().into()),
        Value::Real(real) => real.reciprocal(cx),
        other => Ok(as_fraction(cx, &other)?.reciprocal()?.into()),
    }
}

pub fn divide(cx: &Context, a: &Value, b: &Value) -> Outcome<Value> {
    multiply(cx, a, &reciprocal(cx, b)?)
}

pub fn power(cx: &Context, base: &Value, exponent: &Integer) -> Outcome<Value> {
    if *exponent < 0 {
        return power(cx, &reciprocal(cx, base)?, &exponent.clone().abs());
    }
    let times = exponent.to_usize().unwrap_or(usize::MAX);
    match base {
        Value::Number(number) => {
            limits::NUMBER_BITS.check(magnitude(number) * times as f64)?;
            // Only 0 and ±1 pass with a huge exponent, and for them its parity is enough.
            let small = exponent
                .to_u32()
                .unwrap_or(2 - u32::from(exponent.is_odd()));
            Ok(number.clone().pow(small).into())
        }
        Value::Real(_) => {
            limits::DENSE_DEGREE.check(times as f64)?;
            RealValue::evaluate(cx, &Poly::variable(1, 0).pow(times), &[base])
        }
        Value::Fraction(fraction) => Ok(fraction.power(times)?.into()),
        _ => Err(base.mismatch("a number or a polynomial")),
    }
}

pub fn sum(cx: &Context, terms: impl IntoIterator<Item = Value>) -> Outcome<Value> {
    let total = sum_balanced(terms.into_iter().map(operand), |a, b| add(cx, &a?, &b?));
    total.unwrap_or_else(|| Ok(0_usize.into()))
}

pub fn product(cx: &Context, factors: impl IntoIterator<Item = Value>) -> Outcome<Value> {
    let total = sum_balanced(factors.into_iter().map(operand), |a, b| {
        multiply(cx, &a?, &b?)
    });
    total.unwrap_or_else(|| Ok(1_usize.into()))
}
