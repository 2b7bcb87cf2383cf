//! The result of `factor`, apart from its notation.

use crate::lang::value::{Record, Value};
use rug::{Integer, Rational};

pub struct Factorisation<'a> {
    pub unit: Rational,
    /// Each factor with its exponent.
    pub powers: Vec<(&'a Value, Integer)>,
}

impl<'a> Factorisation<'a> {
    /// `None` if the fields do not fit, since a user can give any record this kind.
    pub fn of(record: &'a Record) -> Option<Self> {
        let unit = record.get("unit")?.to_rational()?;
        let mut powers = Vec::new();
        for pair in &record.get("factors")?.to_list().ok()?.items {
            let [factor, exponent] = &pair.to_list().ok()?.items[..] else {
                return None;
            };
            powers.push((factor, exponent.to_integer().ok()?));
        }
        Some(Self { unit, powers })
    }

    /// The product, given the texts of the unit, of the powers, and of the sign between them.
    pub fn joined(&self, unit: String, powers: &[String], times: &str) -> String {
        match powers.join(times) {
            product if product.is_empty() => unit,
            product if self.unit == 1 => product,
            product if self.unit == -1 => format!("-{product}"),
            product => format!("{unit}{times}{product}"),
        }
    }
}
