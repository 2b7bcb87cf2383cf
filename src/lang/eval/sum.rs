//! Sums. Their plain terms go into one polynomial at once, without a value for each.

use super::Interpreter;
use crate::lang::syntax::{Expr, Node};
use crate::lang::value::{Name, Ring, Value, arithmetic};
use crate::lang::{Outcome, Span};
use crate::limits;
use crate::poly::Poly;
use rug::{Integer, Rational};
use std::collections::HashMap;

/// Terms are gathered in batches, which bounds their common denominator and their exponent table.
const BATCH: usize = 512;

/// The coefficient of a plain term, and its names with their exponents.
fn read_term(text: &str) -> (Rational, impl Iterator<Item = (&str, u32)>) {
    const CHECKED: &str = "the grammar admits only digits";
    let mut factors = text.split('*').peekable();
    let number = factors.next_if(|first| first.starts_with(|c: char| c.is_ascii_digit()));
    let powers = factors.map(|factor| match factor.split_once('^') {
        Some((name, exponent)) => (name, exponent.parse().expect(CHECKED)),
        None => (factor, 1),
    });
    (number.unwrap_or("1").parse().expect(CHECKED), powers)
}

#[derive(Default)]
struct Batch<'a> {
    coefficients: Vec<Rational>,
    /// The number of the term, a name in it, and its exponent.
    powers: Vec<(usize, &'a str, u32)>,
}

impl Interpreter {
    pub(super) fn sum(&mut self, terms: &[(bool, Expr)]) -> Outcome<Value> {
        let source = self.source.clone();
        let (mut values, mut batch) = (Vec::new(), Batch::default());
        for (subtracted, term) in terms {
            let plain = matches!(*term.node, Node::Term);
            let gathered =
                plain && self.gather(&mut batch, *subtracted, term.span.of(&source.text));
            // Any other term must find the names before it in use.
            if batch.coefficients.len() >= if gathered { BATCH } else { 1 } {
                values.push(self.total(std::mem::take(&mut batch))?);
            }
            if !gathered {
                values.push(self.evaluate_as(term, |this, value| match subtracted {
                    true => arithmetic::negate(&this.cx, &value),
                    false => arithmetic::operand(value),
                })?);
            }
        }
        if !batch.coefficients.is_empty() {
            values.push(self.total(batch)?);
        }
        arithmetic::sum(&self.cx, values)
    }

    /// Adds a term to the batch, unless one of its names is bound or its degree is past the limit.
    fn gather<'a>(&self, batch: &mut Batch<'a>, subtracted: bool, text: &'a str) -> bool {
        let (coefficient, powers) = read_term(text);
        let (term, start) = (batch.coefficients.len(), batch.powers.len());
        batch
            .powers
            .extend(powers.map(|(name, exponent)| (term, name, exponent)));
        let own = &batch.powers[start..];
        let degree: u64 = own
            .iter()
            .map(|&(_, _, exponent)| u64::from(exponent))
            .sum();
        if degree > limits::DEGREE.most
            || own.iter().any(|(_, name, _)| self.lookup(name).is_some())
        {
            batch.powers.truncate(start);
            return false;
        }
        batch.coefficients.push(if subtracted {
            -coefficient
        } else {
            coefficient
        });
        true
    }

    fn total(&mut self, batch: Batch) -> Outcome<Value> {
        let mut places: HashMap<&str, usize> =
            batch.powers.iter().map(|&(_, name, _)| (name, 0)).collect();
        let names: Vec<Name> = places
            .keys()
            .map(|name| self.note_indeterminate(name))
            .collect();
        let ring = Ring::natural(names)?;
        places.extend(ring.iter().map(|name| &**name).zip(0..));
        let mut exponents = vec![0; ring.len() * batch.coefficients.len()];
        for (term, name, exponent) in batch.powers {
            exponents[term * ring.len() + places[name]] += exponent;
        }
        let denominator = batch
            .coefficients
            .iter()
            .fold(Integer::from(1), |common, c| common.lcm(c.denom()));
        let integers = batch
            .coefficients
            .into_iter()
            .map(|c| (c * &denominator).into_numer_denom().0);
        let poly = Poly::from_terms(ring.len(), &integers.collect::<Vec<_>>(), &exponents);
        Ok(ring.export(poly.scale(&Rational::from(denominator).recip())))
    }

    /// A plain term that could not join a batch.
    pub(super) fn term(&mut self, span: Span) -> Outcome<Value> {
        let source = self.source.clone();
        let (coefficient, powers) = read_term(span.of(&source.text));
        let mut factors = vec![Value::Number(coefficient)];
        for (name, exponent) in powers {
            let base = self.name(name);
            factors.push(match exponent {
                1 => base,
                _ => arithmetic::power(&self.cx, &base, &exponent.into())?,
            });
        }
        arithmetic::product(&self.cx, factors)
    }
}
