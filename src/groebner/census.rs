//! How many elements a degree can add at most, by the Hilbert function (Traverso 1996).
//!
//! Homogenise generators that are no more than the variables. In each degree their multiples span
//! at most as much as those of a regular sequence with the same degrees, since that has the generic
//! rank. Once the leading monomials cover so much, every other pair of the degree reduces to zero.
//! This assumes nothing of the generators or the prime: where the bound is missed, it saves nothing.

use super::divisors::Divisors;
use super::monomial::Layout;

/// Counting is given up beyond so many standard monomials for each row that it might save.
const MONOMIALS_PER_ROW: usize = 2_000;

pub struct Census<'a> {
    layout: &'a Layout,
    generator_degrees: Vec<u64>,
    /// Each variable as a monomial.
    variables: Vec<u64>,
    /// The degree that was counted last.
    degree: u64,
    /// Its standard monomials, and for each the last variable that occurs in it.
    standard: Vec<u64>,
    last_variables: Vec<usize>,
}

impl<'a> Census<'a> {
    /// `None` if there is no bound.
    pub fn new(layout: &'a Layout, generator_degrees: Vec<u64>) -> Option<Self> {
        let nvars = layout.nvars();
        let is_graded = layout.order.blocks(nvars).len() == 1;
        (is_graded && generator_degrees.len() <= nvars).then(|| Self {
            layout,
            generator_degrees,
            variables: Vec::new(),
            degree: 0,
            standard: vec![0; layout.words],
            last_variables: vec![0],
        })
    }

    /// The most elements that `degree` can add to those with these leads. `None` if an earlier degree
    /// has missed its bound, or if the count would cost more than so many rows.
    ///
    /// The degrees must not fall from call to call, and each element must have the degree of the
    /// matrix that gave it. Otherwise its multiples are not among those of the homogenised generators.
    pub fn room(&mut self, leads: Vec<u64>, degree: u64, rows: usize) -> Option<usize> {
        let mut allowance = MONOMIALS_PER_ROW * rows;
        allowance = allowance.checked_sub(degree as usize * self.layout.nvars())?;
        let regular = self.regular_counts(degree)?;
        let leads = Divisors::new(self.layout, leads);
        if self.variables.is_empty() {
            self.variables = self.layout.variables();
        }

        self.retain_standard(&leads);
        while self.degree < degree {
            if self.last_variables.len() as i64 != regular[self.degree as usize] {
                return None;
            }
            let nvars = self.layout.nvars();
            let multiples = self.last_variables.iter().map(|last| nvars - last);
            allowance = allowance.checked_sub(multiples.sum())?;
            self.raise()?;
            self.retain_standard(&leads);
        }
        usize::try_from(self.last_variables.len() as i64 - regular[degree as usize]).ok()
    }

    /// The standard monomials of a regular sequence in each degree up to this: the coefficients of
    /// the product of all `1 - t^d`, over `(1 - t)^nvars`.
    fn regular_counts(&self, degree: u64) -> Option<Vec<i64>> {
        let mut series: Vec<i64> = vec![0; degree as usize + 1];
        series[0] = 1;
        for variable in 0..self.layout.nvars() {
            for power in 1..series.len() {
                series[power] = series[power].checked_add(series[power - 1])?;
            }
            if let Some(&shift) = self.generator_degrees.get(variable) {
                for power in (shift as usize..series.len()).rev() {
                    series[power] = series[power].checked_sub(series[power - shift as usize])?;
                }
            }
        }
        Some(series)
    }

    /// Raising only the last variable that occurs, or a later one, reaches each monomial once.
    fn raise(&mut self) -> Option<()> {
        let words = self.layout.words;
        let standard = std::mem::take(&mut self.standard);
        let last_variables = std::mem::take(&mut self.last_variables);
        for (monomial, last) in standard.chunks(words).zip(last_variables) {
            for (index, variable) in self.variables.chunks(words).enumerate().skip(last) {
                let product = monomial.iter().zip(variable).map(|(a, b)| a + b);
                self.standard.extend(product);
                self.last_variables.push(index);
            }
        }
        self.degree += 1;
        (!self.layout.overflows(&self.standard)).then_some(())
    }

    fn retain_standard(&mut self, leads: &Divisors) {
        let words = self.layout.words;
        let mut kept: usize = 0;
        for index in 0..self.last_variables.len() {
            let place = index * words..(index + 1) * words;
            if leads
                .find(&self.standard[place.clone()], |_| true)
                .is_none()
            {
                self.standard.copy_within(place, kept * words);
                self.last_variables[kept] = self.last_variables[index];
                kept += 1;
            }
        }
        self.standard.truncate(kept * words);
        self.last_variables.truncate(kept);
    }
}
