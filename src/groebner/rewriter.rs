//! Normal forms by a finished basis. The matrix is built once and serves every prime.

use super::matrix::{Preprocessor, Product, Selection};
use super::monomial::{Layout, Stop, widening};
use super::shape::Shape;
use super::supports::Supports;
use crate::base::error::Result;
use crate::modular::sparse::{SparseRow, Triangle};
use crate::modular::{Accumulator, LaneField, Lanes};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Rewriter {
    layout: Layout,
    /// Of each column.
    monomials: Vec<u64>,
    reducers: Triangle,
    targets: Vec<Vec<u32>>,
}

impl Rewriter {
    /// Prepares to reduce any polynomial with one of the supports in `targets`.
    pub fn new(shape: &Shape, targets: &[&[u32]]) -> Result<Self> {
        let Layout { order, bits, .. } = &shape.layout;
        widening(order, shape.nvars(), *bits, |layout| {
            Self::with_layout(layout, shape, targets)
        })
    }

    fn with_layout(
        layout: Layout,
        shape: &Shape,
        targets: &[&[u32]],
    ) -> std::result::Result<Self, Stop> {
        let mut supports = Supports::new(layout.words);
        for (poly, monomials) in shape.polys.iter().enumerate() {
            if layout.bits == shape.layout.bits {
                supports.push(monomials);
            } else {
                supports.push(&layout.pack_all(&shape.exponents(poly))?);
            }
        }

        let mut products: Vec<Product> = Vec::new();
        for target in targets.iter().filter(|target| !target.is_empty()) {
            products.push(Product::itself(&supports, supports.count()));
            supports.push(&layout.pack_all(target)?);
        }

        let basis = (0..shape.polys.len()).collect();
        let selection = Selection {
            rows: products,
            ..Selection::default()
        };
        let matrix = Preprocessor::new(&layout, 0).build(&supports, basis, &selection)?;
        let mut rows = matrix.rows.list.iter();
        let columns = |target: &&[u32]| match target.first().and_then(|_| rows.next()) {
            Some(row) => [&[row.lead], matrix.rows.tail(row)].concat(),
            None => Vec::new(),
        };
        Ok(Self {
            targets: targets.iter().map(columns).collect(),
            layout,
            monomials: matrix.monomials,
            reducers: matrix.reducers,
        })
    }

    pub fn width(&self) -> usize {
        self.reducers.width()
    }

    /// The column of each monomial of a target.
    pub fn columns(&self, target: usize) -> &[u32] {
        &self.targets[target]
    }

    pub fn exponents(&self, columns: &[u32]) -> Vec<u32> {
        let words = self.layout.words;
        let of = |&column: &u32| {
            self.layout
                .unpack(&self.monomials[column as usize * words..][..words])
        };
        columns.iter().flat_map(of).collect()
    }

    /// The reducer of a column: its other columns, and the basis element with their coefficients.
    pub fn reducer(&self, column: u32) -> Option<(&[u32], usize)> {
        let row = self.reducers.leading_in(column)?;
        Some((self.reducers.rows.tail(row), row.poly))
    }

    /// The normal form of the polynomial with these coefficients in these columns.
    pub fn reduce(
        &self,
        field: &LaneField,
        basis: &[Vec<Lanes>],
        columns: &[u32],
        values: &[Lanes],
    ) -> SparseRow<Lanes> {
        let mut dense = Accumulator::default();
        let mut row = SparseRow::default();
        dense.widen(self.width());
        dense.fill(columns, values);
        dense.sweep(field, (&self.reducers, basis), 0, |_, _| ());
        dense.collect(field, &self.reducers.free, &mut row);
        row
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
        // The columns of the staircase descend, and those of the row ascend.
        let mut places = (0..standard.len()).rev();
        for (column, value) in row.columns.into_iter().zip(row.values) {
            let place = places.find(|&place| standard[place] == column);
            vector[place.expect("a normal form is standard")] = value;
        }
        vector
    }

    /// Extends a linear form that vanishes on the ideal from the free columns to all.
    pub fn extend_form(&self, field: &LaneField, basis: &[Vec<Lanes>], form: &mut [Lanes]) {
        let rows = &self.reducers.rows;
        for row in rows.list.iter().rev() {
            let rest = field.dot_sparse(&basis[row.poly][1..], rows.tail(row), form);
            form[row.lead as usize] = field.neg(rest);
        }
    }
}
