//! Monomials packed into words, so that a product is a sum and a comparison is one of integers.

use crate::base::error::Error;
use crate::poly::{Coefficients, Order, Poly};
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;
use std::ops::Range;

/// Why a computation on packed monomials stopped.
#[derive(Debug)]
pub enum Stop {
    /// An exponent outgrew its field: begin again with a wider layout.
    Overflow,
    TooManyColumns,
    /// By the budget.
    Halted(Error),
}

/// Where each exponent, and each block's degree, lies. The top bit of a field stays clear.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Layout {
    pub words: usize,
    pub bits: u32,
    pub order: Order,
    /// The field of each variable.
    fields: Vec<usize>,
    degree_fields: Vec<(usize, Range<usize>)>,
    guard: u64,
    /// For each word, the fields that compare in reverse.
    reversed: Vec<u64>,
    /// For each word, the fields that hold exponents.
    exponents: Vec<u64>,
    /// Every other field, and the number that sums those by one multiplication.
    alternate: (u64, u64),
}

impl Layout {
    pub fn new(order: &Order, nvars: usize, bits: u32) -> Self {
        debug_assert!(
            matches!(bits, 8 | 16 | 32),
            "a word holds an even number of fields"
        );
        let mut fields = vec![0; nvars];
        let mut degree_fields = Vec::new();
        let mut reversed = Vec::new();
        let mut count = 0;

        for block in order.blocks(nvars) {
            let graded = block.len() > 1;
            if graded {
                degree_fields.push((count, block.clone()));
                count += 1;
            }
            for (offset, variable) in block.clone().enumerate() {
                if graded && !matches!(order, Order::Grlex | Order::GrlexBlocks(_)) {
                    fields[variable] = count + block.len() - 1 - offset;
                    reversed.push(fields[variable]);
                } else {
                    fields[variable] = count + offset;
                }
            }
            count += block.len();
        }

        let repeat = |pattern: u64, step: u32| {
            (0..64 / step).fold(0, |word, k| word | pattern << (k * step))
        };
        let mut layout = Self {
            words: count.div_ceil(64 / bits as usize).max(1),
            bits,
            order: order.clone(),
            fields,
            degree_fields,
            guard: repeat(1 << (bits - 1), bits),
            reversed: Vec::new(),
            exponents: Vec::new(),
            alternate: (repeat((1 << bits) - 1, 2 * bits), repeat(1, 2 * bits)),
        };
        layout.reversed = layout.mask(&reversed);
        layout.exponents = layout.mask(&layout.fields);
        layout
    }

    pub fn nvars(&self) -> usize {
        self.fields.len()
    }

    pub fn is_graded(&self) -> bool {
        self.order.blocks(self.nvars()).len() == 1
    }

    #[inline(always)]
    fn place(&self, field: usize) -> (usize, u32) {
        let offset = field * self.bits as usize;
        (offset / 64, 64 - self.bits - (offset % 64) as u32)
    }

    /// The word and the shift of each variable's exponent.
    pub fn places(&self) -> impl Iterator<Item = (usize, u32)> {
        self.fields.iter().map(|&field| self.place(field))
    }

    pub fn field_mask(&self) -> u64 {
        (1 << self.bits) - 1
    }

    fn mask(&self, fields: &[usize]) -> Vec<u64> {
        let mut mask = vec![0; self.words];
        for (word, shift) in fields.iter().map(|&field| self.place(field)) {
            mask[word] |= ((1 << self.bits) - 1) << shift;
        }
        mask
    }

    /// The packed forms of any number of exponent vectors.
    pub fn pack_all(&self, exponents: &[u32]) -> Result<Vec<u64>, Stop> {
        let terms = || exponents.chunks_exact(self.nvars());
        let mut packed: Vec<u64> = vec![0; terms().len() * self.words];
        let mut all_bits: u64 = 0;
        let alone = self
            .fields
            .iter()
            .enumerate()
            .map(|(variable, &field)| (field, variable..variable + 1));
        for (field, variables) in alone.chain(self.degree_fields.iter().cloned()) {
            let (word, shift) = self.place(field);
            for (monomial, term) in packed.chunks_exact_mut(self.words).zip(terms()) {
                let value: u64 = term[variables.clone()].iter().map(|&e| u64::from(e)).sum();
                monomial[word] |= value << shift;
                all_bits |= value;
            }
        }
        match all_bits >> (self.bits - 1) {
            0 => Ok(packed),
            _ => Err(Stop::Overflow),
        }
    }

    /// Each variable as a monomial.
    pub fn variables(&self) -> Vec<u64> {
        let mut packed: Vec<u64> = vec![0; self.nvars() * self.words];
        for (variable, monomial) in packed.chunks_mut(self.words).enumerate() {
            let blocks = self
                .degree_fields
                .iter()
                .filter(|(_, block)| block.contains(&variable));
            for field in blocks
                .map(|(field, _)| *field)
                .chain([self.fields[variable]])
            {
                let (word, shift) = self.place(field);
                monomial[word] |= 1 << shift;
            }
        }
        packed
    }

    /// The exponent vectors of any number of monomials.
    pub fn unpack(&self, packed: &[u64]) -> Vec<u32> {
        let mut exponents = vec![0; packed.len() / self.words * self.nvars()];
        let mask = self.field_mask();
        for (variable, (word, shift)) in self.places().enumerate() {
            let terms = exponents.chunks_exact_mut(self.nvars());
            for (term, monomial) in terms.zip(packed.chunks_exact(self.words)) {
                term[variable] = (monomial[word] >> shift & mask) as u32;
            }
        }
        exponents
    }

    /// The polynomial with these monomials.
    pub fn poly(&self, coefficients: Coefficients, packed: &[u64]) -> Poly {
        match self.order {
            Order::Grevlex if self.nvars() > 1 => {
                Poly::from_packed(self.nvars(), coefficients, self.bits, packed)
            }
            _ => Poly::from_exponents(self.nvars(), coefficients, &self.unpack(packed)),
        }
    }

    #[inline(always)]
    pub fn overflows(&self, monomial: &[u64]) -> bool {
        monomial.iter().any(|word| word & self.guard != 0)
    }

    #[inline(always)]
    pub fn compare(&self, a: &[u64], b: &[u64]) -> Ordering {
        let differ = a
            .iter()
            .zip(b)
            .zip(&self.reversed)
            .find(|((a, b), _)| a != b);
        differ.map_or(Ordering::Equal, |((a, b), reversed)| {
            (a ^ reversed).cmp(&(b ^ reversed))
        })
    }

    /// A field that is too small borrows, which sets a guard bit.
    #[inline(always)]
    pub fn divides(&self, divisor: &[u64], multiple: &[u64]) -> bool {
        divisor
            .iter()
            .zip(multiple)
            .fold(0, |borrows, (a, b)| borrows | b.wrapping_sub(*a))
            & self.guard
            == 0
    }

    /// A bit for each field in which the bare monomial `a` exceeds `b`. Fields share a bit only if
    /// there are more words than bits in a field.
    #[inline(always)]
    pub fn excess(&self, a: &[u64], b: &[u64]) -> u64 {
        let words = a.iter().zip(b).zip(0..);
        words.fold(0, |bits, ((a, b), k)| {
            bits | (!((b | self.guard) - a) & self.guard) >> (k & (self.bits - 1))
        })
    }

    /// A number that orders monomials as `compare` does, as far as their first two words tell.
    pub fn sort_key(&self, monomial: &[u64]) -> u128 {
        let word = |k: usize| monomial.get(k).map_or(0, |word| word ^ self.reversed[k]);
        u128::from(word(0)) << 64 | u128::from(word(1))
    }

    /// Without the degree fields, which the criteria on pairs neither need nor keep up.
    pub fn bare(&self, monomial: &[u64]) -> Vec<u64> {
        monomial
            .iter()
            .zip(&self.exponents)
            .map(|(word, mask)| word & mask)
            .collect()
    }

    /// One word of the least common multiple of two bare monomials.
    #[inline(always)]
    pub fn lcm_word(&self, a: u64, b: u64) -> u64 {
        let larger = ((a | self.guard) - b) & self.guard;
        let take_a = larger - (larger >> (self.bits - 1));
        (a & take_a) | (b & !take_a)
    }

    pub fn degree(&self, monomial: &[u64]) -> u64 {
        let (alternate, ones) = self.alternate;
        let of_word = |(word, mask): (&u64, &u64)| {
            let pairs = (word & mask & alternate) + ((word & mask) >> self.bits & alternate);
            pairs.wrapping_mul(ones) >> (64 - 2 * self.bits)
        };
        monomial.iter().zip(&self.exponents).map(of_word).sum()
    }
}

/// Runs `work` with fields of `bits` bits, and with wider ones for as long as exponents overflow.
pub fn widening<T>(
    order: &Order,
    nvars: usize,
    mut bits: u32,
    mut work: impl FnMut(Layout) -> Result<T, Stop>,
) -> crate::base::error::Result<T> {
    loop {
        match work(Layout::new(order, nvars, bits)) {
            Ok(result) => return Ok(result),
            Err(Stop::Overflow) if bits < 32 => bits *= 2,
            Err(Stop::Overflow) => return Err(crate::base::limits::DEGREE.exceeded()),
            Err(Stop::Halted(error)) => return Err(error),
            Err(Stop::TooManyColumns) => return Err(crate::base::limits::MATRIX_COLUMNS.exceeded()),
        }
    }
}

/// Evaluates `$body` with `$words` a constant for the common sizes, so that its loops unroll.
macro_rules! unrolled {
    ($count:expr, |$words:ident| $body:expr) => {
        match $count {
            1 => {
                let $words: usize = 1;
                $body
            }
            2 => {
                let $words: usize = 2;
                $body
            }
            3 => {
                let $words: usize = 3;
                $body
            }
            $words => $body,
        }
    };
}
pub(super) use unrolled;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Rng;
    use crate::testing::random_poly;

    #[test]
    fn packed_monomials_give_their_polynomial_back() {
        let mut rng = Rng::new(2);
        for nvars in 1..20 {
            let poly = random_poly(&mut rng, nvars, 9, 12).primitive();
            for (order, bits) in [
                (Order::Grevlex, 8),
                (Order::Grevlex, 16),
                (Order::Grevlex, 32),
                (Order::Lex, 8),
            ] {
                let layout = Layout::new(&order, nvars, bits);
                let packed = layout.pack_all(&poly.exponents()).unwrap();
                let coefficients = Coefficients::Integers(poly.integer_coefficients());
                assert_eq!(layout.poly(coefficients, &packed), poly);
            }
        }
    }
}
