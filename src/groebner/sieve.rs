//! Finds the rows that will add something, from the terms of highest degree alone.
//!
//! Those make a far smaller matrix. It cannot tell whether the other rows come to zero, or fall to a
//! lower degree; a `Census` can.

use super::echelon::{Echelon, Scratch};
use super::elimination::Elimination;
use super::matrix::{Preprocessor, Product, Selection};
use super::monomial::{Layout, Stop};
use super::supports::Supports;
use crate::base::random::Rng;
use crate::modular::LaneField;
use crate::runtime::context::Context;

/// What a run lends for an elimination.
pub struct Tools<'a> {
    pub cx: &'a Context,
    pub field: &'a LaneField,
    pub scratch: &'a Scratch,
    pub rng: &'a mut Rng,
    pub supports: &'a Supports,
    pub coefficients: &'a [Vec<u64>],
}

pub struct Sieve<'a> {
    layout: &'a Layout,
    /// The leading forms of a run's polynomials, under the same numbers.
    supports: Supports,
    coefficients: Vec<Vec<u64>>,
}

impl<'a> Sieve<'a> {
    /// The first `generators` polynomials are in no pair, and so need no form.
    pub fn new(layout: &'a Layout, generators: usize) -> Self {
        let mut supports = Supports::new(layout.words);
        (0..generators).for_each(|_| supports.push(&[]));
        Self {
            layout,
            supports,
            coefficients: vec![Vec::new(); generators],
        }
    }

    /// Takes the forms of the polynomials that are new.
    fn update(&mut self, supports: &Supports, coefficients: &[Vec<u64>]) {
        for (poly, values) in coefficients.iter().enumerate().skip(self.supports.count()) {
            let degree = self.layout.degree(supports.lead(poly));
            let is_highest = |term: &&[u64]| self.layout.degree(term) == degree;
            let form = supports.terms(poly).take_while(is_highest);
            let monomials: Vec<u64> = form.flatten().copied().collect();
            self.supports.push(&monomials);
            let length = monomials.len() / self.layout.words;
            self.coefficients.push(values[..length].to_vec());
        }
    }

    /// Keeps `count` rows that give as many new leads of their degree, if there are so many. Under
    /// other reducers they might not, so the selection names all that they use.
    pub fn sift(
        &mut self,
        tools: Tools,
        basis: Vec<usize>,
        selection: &mut Selection,
        count: usize,
    ) -> Result<(), Stop> {
        self.update(tools.supports, tools.coefficients);
        // Small multipliers leave most terms standard, and their rows are the likeliest to add something.
        (selection.rows).sort_by(|a, b| self.layout.compare(&a.multiplier, &b.multiplier));
        let matrix = Preprocessor::new(self.layout, 0).build(&self.supports, basis, selection)?;
        tools.cx.spend(matrix.work()).map_err(Stop::Halted)?;

        let echelon = Echelon::new(
            tools.field,
            &matrix,
            &self.coefficients,
            tools.scratch,
            true,
        );
        // The rows decide the work of the next matrix, which under a budget must not depend on the threads.
        Elimination::new(&echelon, tools.cx.budget.is_none()).span(Some(count), tools.rng);
        let mut record = echelon.into_record();
        if record.sources.len() < count {
            return Ok(());
        }

        let words = self.layout.words;
        let reducers = matrix.reducers.rows.list.iter().zip(record.used_reducers);
        let used = reducers.filter(|(_, is_used)| *is_used).map(|(row, _)| {
            let lead = &matrix.monomials[row.lead as usize * words..][..words];
            Product::leading_with(lead, &self.supports, row.poly)
        });
        record.sources.sort_unstable();
        let rows = record
            .sources
            .iter()
            .map(|&row| selection.rows[row].clone());
        *selection = Selection {
            reducers: used.collect(),
            rows: rows.collect(),
        };
        Ok(())
    }
}
