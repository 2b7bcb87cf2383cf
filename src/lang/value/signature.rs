//! `signature(M, ...)`: the positive less the negative eigenvalues of symmetric matrices.

use super::fraction::over_one_denominator;
use super::{Fraction, Names, RealValue, Ring, Value, matrix};
use crate::context::Context;
use crate::lang::{Outcome, fail};
use crate::poly::Poly;
use crate::zerodim::signature::{inertia, leading_minors, signature};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

#[derive(Clone, Serialize, Deserialize)]
pub struct Signature {
    /// Each is a list of rows of numbers and fractions.
    pub matrices: Vec<Value>,
}

impl Signature {
    pub fn names(&self) -> Names {
        self.matrices.iter().flat_map(Value::names).collect()
    }

    /// A number as soon as no entry has a variable.
    pub fn into_value(self, cx: &Context) -> Outcome<Value> {
        if self.names().is_empty() {
            return Ok(self
                .at(cx, &Ring::single("x".into()), &[&0_usize.into()])?
                .unwrap_or(Value::Nothing));
        }
        Ok(Value::Signature(Arc::new(self)))
    }

    /// When the names of the ring take these real values. Nothing where a denominator vanishes.
    pub fn at(&self, cx: &Context, ring: &Ring, values: &[&Value]) -> Outcome<Option<Value>> {
        let sign = |poly: &Poly| RealValue::sign(cx, poly, values);
        let vanishes = |poly: &Poly| sign(poly).map(Ordering::is_eq);
        let mut total = 0;
        for matrix in &self.matrices {
            let (denominator, rows) = cleared(ring, matrix)?;
            let scale = sign(&denominator)? as i64;
            if scale == 0 {
                return Ok(None);
            }
            if rows.iter().flatten().all(Poly::is_constant) {
                total += scale * inertia(cx, rows)?.1;
                continue;
            }
            let minors = leading_minors(cx, rows, &vanishes)?;
            total += scale * signature(minors.iter().map(sign).collect::<Outcome<Vec<_>>>()?);
        }
        Ok(Some(total.into()))
    }

    /// Refuses what is not a symmetric matrix.
    pub fn check(matrix: &Value) -> Outcome<()> {
        let (_, rows) = cleared(&Ring::natural(matrix.names())?, matrix)?;
        if rows.iter().any(|row| row.len() != rows.len()) {
            return fail("a signature needs a square matrix");
        }
        let mut pairs = (0..rows.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
        match pairs.find(|&(i, j)| rows[i][j] != rows[j][i]) {
            Some((i, j)) => fail(format!(
                "a signature needs a symmetric matrix, and the entries [{0}][{1}] and [{1}][{0}] differ",
                j + 1,
                i + 1
            )),
            None => Ok(()),
        }
    }
}

/// A common denominator, and the matrix times that.
fn cleared(ring: &Ring, matrix: &Value) -> Outcome<(Poly, Vec<Vec<Poly>>)> {
    let mut rows: Vec<Vec<Cow<Fraction>>> = Vec::new();
    for row in &matrix.to_list()?.items {
        let entries = matrix::row(row)?.iter().map(|entry| {
            Fraction::of(entry).ok_or_else(|| entry.mismatch("a polynomial or a quotient"))
        });
        rows.push(entries.collect::<Outcome<_>>()?);
    }
    let (common, entries) = over_one_denominator(ring, rows.iter().flatten().map(|own| &**own));
    let mut entries = entries.into_iter();
    let rows = rows
        .iter()
        .map(|row| entries.by_ref().take(row.len()).collect())
        .collect();
    Ok((common, rows))
}
