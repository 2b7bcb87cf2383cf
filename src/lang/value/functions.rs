//! Roots, absolute values, extremes and derivatives, of numbers and of expressions.

use super::text;
use super::{Fraction, Name, RealValue, Term, Terms, Value, arithmetic, compare, radical};
use crate::context::Context;
use crate::lang::{Failure, Outcome, deeper, fail};
use crate::limits;
use rug::Rational;
use std::cmp::Ordering;

fn scalar(value: &Value) -> Outcome<()> {
    match value.is_scalar() {
        true => Ok(()),
        false => Err(value.mismatch("a real number or an expression")),
    }
}

/// The real root. Nothing for an even root of a negative number.
pub fn root_if_real(cx: &Context, base: &Value, index: u32) -> Outcome<Option<Value>> {
    scalar(base)?;
    if index == 1 {
        return Ok(Some(base.clone()));
    }
    if !base.is_real() {
        return Value::term(cx, Term::Root(base.clone(), index)).map(Some);
    }
    let real = base.to_real(cx)?.minimal();
    limits::RADICAL_INDEX.check(f64::from(index) * real.poly().degree() as f64)?;
    Ok(match real.compare(&Rational::new().into()) {
        Ordering::Equal => Some(0_usize.into()),
        Ordering::Greater => Some(RealValue::value_of(radical::root_of(&real, index))),
        Ordering::Less if index.is_multiple_of(2) => None,
        Ordering::Less => Some(RealValue::value_of(
            radical::root_of(&real.negated(), index).negated(),
        )),
    })
}

pub fn root(cx: &Context, base: &Value, index: u32) -> Outcome<Value> {
    match root_if_real(cx, base, index)? {
        Some(root) => Ok(root),
        None => fail(format!(
            "an even root of the negative number {} is not real",
            text::abridged(&text::text(cx, base)?)
        )),
    }
}

/// A fraction as the exponent takes the real root by its denominator.
pub fn power(cx: &Context, base: &Value, exponent: &Rational) -> Outcome<Value> {
    if exponent.is_integer() {
        return arithmetic::power(cx, base, exponent.numer());
    }
    limits::RADICAL_INDEX.check(exponent.denom().to_f64())?;
    let index = exponent.denom().to_u32_wrapping();
    match base {
        Value::Number(number) if *number > 0 => {
            root(cx, &arithmetic::power(cx, base, exponent.numer())?, index)
        }
        _ => arithmetic::power(cx, &root(cx, base, index)?, exponent.numer()),
    }
}

pub fn abs(cx: &Context, value: &Value) -> Outcome<Value> {
    if !value.is_ordered() {
        scalar(value)?;
        return Value::term(cx, Term::Abs(value.clone()));
    }
    match compare::reals(cx, value, &0_usize.into())? {
        Ordering::Less => arithmetic::negate(cx, value),
        _ => Ok(value.clone()),
    }
}

/// The least for `Less`, and the greatest for `Greater`.
pub fn extreme(cx: &Context, side: Ordering, values: &[&Value]) -> Outcome<Value> {
    let (mut best, mut open): (Option<&Value>, Vec<Value>) = (None, Vec::new());
    for &value in values {
        if !value.is_ordered() {
            scalar(value)?;
            open.push(value.clone());
        } else if best.map_or(Ok(side), |other| compare::reals(cx, value, other))? == side {
            best = Some(value);
        }
    }
    open.extend(best.cloned());
    match &open[..] {
        [] => fail("there is no number to choose from"),
        [only] => Ok(only.clone()),
        _ => {
            open.iter().try_for_each(scalar)?;
            Value::term(cx, Term::extreme(side, open))
        }
    }
}

/// By the chain rule. It is undefined where a root or an absolute value is zero.
pub fn derivative(cx: &Context, value: &Value, name: &Name) -> Outcome<Value> {
    let Value::Expression(own) = value else {
        return match Fraction::of(value) {
            Some(fraction) => fraction.derivative(name),
            None if value.is_real() => Ok(0_usize.into()),
            None => Err(value.mismatch("a polynomial or a rational function")),
        };
    };
    let partial = |name: &Name| {
        let found = own.body.derivative(name)?;
        let found = Fraction::of(&found).expect("it is a fraction").into_owned();
        Terms::clone(&own.terms).restore(cx, found)
    };
    let mut parts = vec![partial(name)?];
    for (text, term) in own
        .terms
        .0
        .iter()
        .filter(|own| own.1.names().contains(name))
    {
        let inner = deeper(|| derivative_of_term(cx, term, name))?;
        parts.push(arithmetic::multiply(cx, &partial(text)?, &inner)?);
    }
    arithmetic::sum(cx, parts)
}

fn derivative_of_term(cx: &Context, term: &Term, name: &Name) -> Outcome<Value> {
    let itself = Value::term(cx, term.clone())?;
    let (base, above, below) = match term {
        Term::Sin(angle) => return Value::term(cx, Term::Cos(angle.clone())),
        Term::Cos(angle) => {
            return arithmetic::negate(cx, &Value::term(cx, Term::Sin(angle.clone()))?);
        }
        Term::Root(base, index) => {
            let power = arithmetic::power(cx, &itself, &(index - 1).into())?;
            (
                base,
                1_usize.into(),
                arithmetic::multiply(cx, &(*index as usize).into(), &power)?,
            )
        }
        Term::Abs(base) => (base, base.clone(), itself),
        _ => {
            let fault = format!(
                "{} has no derivative that is one expression",
                term.name(cx)?
            );
            return Err(
                Failure::new(fault).note("min(a, b) is (a + b - abs(a - b))/2, which has one")
            );
        }
    };
    let above = arithmetic::multiply(cx, &above, &derivative(cx, base, name)?)?;
    arithmetic::divide(cx, &above, &below)
}
