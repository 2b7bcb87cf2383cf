//! Normal forms by a finished basis. The matrix is built once and serves every prime.

use super::f4::Shape;
use super::matrix::{Matrix, Preprocessor, Product};
use super::monomial::{Layout, Stop, widening};
use crate::error::Result;
use crate::modular::{LaneField, Lanes, SparseRow};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Rewriter {
    layout: Layout,
    matrix: Matrix,
}

impl Rewriter {
    /// Prepares to reduce any polynomial with one of the supports in `targets`.
    pub fn new(shape: &Shape, targets: &[&[u32]]) -> Result<Self> {
        widening(
            &shape.layout.order,
            shape.nvars(),
            shape.layout.bits,
            |layout| {
                let same = layout.bits == shape.layout.bits;
                let repacked = (0..shape.polys.len())
                    .filter(|_| !same)
                    .map(|poly| layout.pack_all(&shape.exponents(poly)));
                let packed = repacked.chain(targets.iter().map(|target| layout.pack_all(target)));
                let packed = packed.collect::<std::result::Result<Vec<Vec<u64>>, Stop>>()?;
                let polys: Vec<&[u64]> = shape
                    .polys
                    .iter()
                    .filter(|_| same)
                    .chain(&packed)
                    .map(Vec::as_slice)
                    .collect();
                let itself = |poly: usize| Product {
                    poly,
                    multiplier: vec![0; layout.words],
                };
                let rows: Vec<Product> = (shape.polys.len()..polys.len()).map(itself).collect();
                let matrix = Preprocessor::new(&layout, polys, (0..shape.polys.len()).collect())
                    .build(&[], &rows)?;
                Ok(Self { layout, matrix })
            },
        )
    }

    pub fn width(&self) -> usize {
        self.matrix.pivots.len()
    }

    /// The column of each monomial of a target.
    pub fn columns(&self, target: usize) -> &[u32] {
        &self.matrix.rows[target].columns
    }

    pub fn exponents(&self, columns: &[u32]) -> Vec<u32> {
        let words = self.layout.words;
        let of = |&column: &u32| {
            self.layout
                .unpack(&self.matrix.monomials[column as usize * words..][..words])
        };
        columns.iter().flat_map(of).collect()
    }

    /// The reducer of a column: its other columns, and the basis element with their coefficients.
    pub fn reducer(&self, column: usize) -> Option<(&[u32], usize)> {
        let reducer = self
            .matrix
            .reducers
            .get(self.matrix.pivots[column] as usize)?;
        Some((&reducer.columns[1..], reducer.poly))
    }

    /// The normal form of the polynomial with these coefficients in these columns.
    pub fn reduce(
        &self,
        field: &LaneField,
        basis: &[Vec<Lanes>],
        columns: &[u32],
        values: &[Lanes],
    ) -> SparseRow<Lanes> {
        let mut dense = vec![Lanes::ZERO; self.width()];
        for (&column, &value) in columns.iter().zip(values) {
            dense[column as usize] = value;
        }
        field.sweep(&mut dense, 0, |column, _| {
            self.reducer(column)
                .map(|(columns, poly)| (columns, &basis[poly][1..]))
        })
    }

    /// The normal form of a target, as a vector over target 0, which must be the ascending staircase.
    pub fn coordinates(
        &self,
        field: &LaneField,
        basis: &[Vec<Lanes>],
        target: usize,
        values: &[Lanes],
    ) -> Vec<Lanes> {
        let row = self.reduce(field, basis, self.columns(target), values);
        let standard = self.columns(0);
        let mut vector = vec![Lanes::ZERO; standard.len()];
        for (column, value) in row.columns.into_iter().zip(row.values) {
            vector[standard.partition_point(|&other| other > column)] = value;
        }
        vector
    }

    /// Extends a linear form that vanishes on the ideal from the free columns to all.
    pub fn extend_form(&self, field: &LaneField, basis: &[Vec<Lanes>], form: &mut [Lanes]) {
        for column in (0..self.width()).rev() {
            if let Some((columns, poly)) = self.reducer(column) {
                form[column] = field.neg(field.dot_sparse(&basis[poly][1..], columns, form));
            }
        }
    }
}
