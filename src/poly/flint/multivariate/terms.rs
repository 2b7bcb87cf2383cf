//! A polynomial from its terms, and back. FLINT's own packing of exponents takes several times as long.
//!
//! For grevlex it keeps the exponents from the lowest bits up, and then the degree. No field crosses a word.

use super::super::integer::{Fmpz, assign_integer};
use super::{Poly, ring};
use flint3_sys as ffi;
use rug::Integer;

pub enum Coefficients {
    Integers(Vec<Integer>),
    /// These need no allocation each.
    Words(Vec<u64>),
}

fn pack(exponents: &[u32], degree: u64, bits: usize, words: &mut [u64]) {
    let fields = 64 / bits;
    words.fill(0);
    for (word, chunk) in words.iter_mut().zip(exponents.chunks(fields)) {
        *word =
            (chunk.iter().enumerate()).fold(0, |word, (k, &e)| word | u64::from(e) << (k * bits));
    }
    words[exponents.len() / fields] |= degree << (exponents.len() % fields * bits);
}

/// The bits of a field for these exponent vectors, and what writes the one with an index.
fn packer(nvars: usize, count: usize, exponents: &[u32]) -> (usize, impl Fn(usize, &mut [u64])) {
    assert_eq!(exponents.len(), nvars * count);
    let term = move |index: usize| &exponents[index * nvars..][..nvars];
    let degree = move |index: usize| term(index).iter().map(|&e| u64::from(e)).sum::<u64>();
    // The top bit of a field stays clear.
    let needed = 65 - (0..count).map(degree).max().unwrap_or(0).leading_zeros() as usize;
    let bits = usize::from(ring(nvars).zctx[0].minfo[0].lut_fix_bits[needed.max(8) - 1]);
    (bits, move |index, words| {
        pack(term(index), degree(index), bits, words)
    })
}

impl Coefficients {
    fn count(&self) -> usize {
        match self {
            Self::Integers(values) => values.len(),
            Self::Words(values) => values.len(),
        }
    }

    fn with_monomials(self, nvars: usize, monomials: (usize, impl Fn(usize, &mut [u64]))) -> Poly {
        match self {
            Self::Integers(values) => Poly::sum_of_terms(
                nvars,
                values.into_iter().map(|value| Fmpz::new(&value)),
                monomials,
            ),
            Self::Words(values) => {
                Poly::sum_of_terms(nvars, values.into_iter().map(Fmpz::of_word), monomials)
            }
        }
    }
}

impl Poly {
    /// The sum of terms in any order; `exponents` holds `nvars` entries for each coefficient.
    pub fn from_terms(nvars: usize, coefficients: &[Integer], exponents: &[u32]) -> Self {
        let monomials = packer(nvars, coefficients.len(), exponents);
        Self::sum_of_terms(nvars, coefficients.iter().map(Fmpz::new), monomials)
    }

    /// Its coefficients, with other exponent vectors.
    pub fn with_exponents(&self, nvars: usize, exponents: &[u32]) -> Self {
        // SAFETY: the first `length` coefficients are initialised.
        let copy = |term: usize| unsafe { Fmpz::copy(self.raw.zpoly[0].coeffs.add(term)) };
        let monomials = packer(nvars, self.term_count(), exponents);
        let mut poly = Self::sum_of_terms(nvars, (0..self.term_count()).map(copy), monomials);
        let content = &raw mut poly.raw.content[0];
        // SAFETY: both contents are initialised, and that of zero stays zero.
        unsafe { ffi::fmpq_mul(content, content, &self.raw.content[0]) };
        poly
    }

    /// As `from_terms`, and each coefficient is freed once it is copied.
    pub fn from_exponents(nvars: usize, coefficients: Coefficients, exponents: &[u32]) -> Self {
        let monomials = packer(nvars, coefficients.count(), exponents);
        coefficients.with_monomials(nvars, monomials)
    }

    /// As `from_exponents`, for monomials that begin at the top bit of their first word with their degree,
    /// and go on from the last variable to the first. Each field has `bits` bits, of which the top one is clear.
    pub fn from_packed(
        nvars: usize,
        coefficients: Coefficients,
        bits: u32,
        packed: &[u64],
    ) -> Self {
        assert!(matches!(bits, 8 | 16 | 32));
        let used = (nvars + 1) * bits as usize;
        let words = used.div_ceil(64);
        assert_eq!(packed.len(), words * coefficients.count());
        let write = |index: usize, target: &mut [u64]| {
            let mut higher: u128 = 0;
            for (word, &source) in target.iter_mut().rev().zip(&packed[index * words..]) {
                higher = higher << 64 | u128::from(source);
                *word = (higher >> (64 * words - used)) as u64;
            }
        };
        coefficients.with_monomials(nvars, (bits as usize, write))
    }

    fn sum_of_terms(
        nvars: usize,
        coefficients: impl ExactSizeIterator<Item = Fmpz>,
        (bits, write): (usize, impl Fn(usize, &mut [u64])),
    ) -> Self {
        let count = coefficients.len();
        let words = (nvars + 1).div_ceil(64 / bits);
        // SAFETY: there is room for `count` terms, each of so many `words`. Sorting, combining and
        // reducing restore FLINT's canonical form before anything else sees the polynomial.
        Self::build(nvars, |out, ring| unsafe {
            let terms = &raw mut out.zpoly[0];
            let integers = &ring.zctx[0];
            ffi::fmpz_mpoly_fit_length_reset_bits(terms, count as i64, bits as u64, integers);
            for (index, mut coefficient) in coefficients.enumerate() {
                write(
                    index,
                    std::slice::from_raw_parts_mut((*terms).exps.add(index * words), words),
                );
                std::ptr::swap((*terms).coeffs.add(index), &mut coefficient.0);
            }
            (*terms).length = count as i64;

            let ffi::fmpz_mpoly_struct {
                exps, length, bits, ..
            } = *terms;
            if ffi::mpoly_monomials_inorder_test(exps, length, bits, &integers.minfo[0]) == 0 {
                ffi::fmpz_mpoly_sort_terms(terms, integers);
            }
            ffi::fmpz_mpoly_combine_like_terms(terms, integers);
            ffi::fmpq_one(&mut out.content[0]);
            ffi::fmpq_mpoly_reduce(out, ring);
        })
    }

    /// The coefficients of the primitive part.
    pub fn integer_coefficients(&self) -> Vec<Integer> {
        let mut all: Vec<Integer> = Vec::with_capacity(self.term_count());
        self.each_coefficient(|_, coefficient| all.push(std::mem::take(coefficient)));
        all
    }

    /// Gives the index of each term, and a copy of its coefficient in the primitive part. All copies share their room.
    pub fn each_coefficient(&self, mut visit: impl FnMut(usize, &mut Integer)) {
        let mut copy = Integer::new();
        for term in 0..self.term_count() {
            // SAFETY: the first `length` coefficients are initialised.
            unsafe { assign_integer(&mut copy, self.raw.zpoly[0].coeffs.add(term)) };
            visit(term, &mut copy);
        }
    }

    /// The exponent vectors of all terms, one after the other.
    pub fn exponents(&self) -> Vec<u32> {
        let nvars = self.nvars();
        let mut exponents: Vec<u32> = vec![0; nvars * self.term_count()];
        if exponents.is_empty() {
            return exponents;
        }

        let terms = &self.raw.zpoly[0];
        // A field of several words begins with its lowest, and the limit on degrees keeps the others zero.
        let stride = (terms.bits as usize).div_ceil(64);
        let bits = (terms.bits as usize).min(64);
        let fields = 64 / bits;
        let words = (nvars + 1).div_ceil(fields) * stride;
        // SAFETY: each term has so many words.
        let packed = unsafe { std::slice::from_raw_parts(terms.exps, words * self.term_count()) };
        for (term, monomial) in exponents
            .chunks_exact_mut(nvars)
            .zip(packed.chunks_exact(words))
        {
            for (chunk, word) in term.chunks_mut(fields).zip(monomial.iter().step_by(stride)) {
                for (k, exponent) in chunk.iter_mut().enumerate() {
                    let field = word >> (k * bits) & u64::MAX >> (64 - bits);
                    *exponent = u32::try_from(field).expect("an exponent past the limit");
                }
            }
        }
        exponents
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exponents_come_back_from_fields_of_any_width() {
        for (nvars, highest) in [(1, 5), (7, 3), (8, 127), (20, 40_000), (3, u32::MAX)] {
            let exponents = Vec::from_iter((0..nvars).map(|v| highest / (1 + v as u32)));
            let monomial = Poly::from_terms(nvars, &[Integer::from(3)], &exponents);
            assert_eq!(monomial.exponents(), exponents);
            assert!(monomial.degrees().iter().map(|&d| d as u32).eq(exponents));
        }
    }

    #[test]
    fn fields_of_several_words_give_their_lowest() {
        let [x, y] = [0, 1].map(|v| Poly::variable(2, v));
        let huge = x.pow(1 << 40).pow(1 << 40);
        let small = (&huge + &(y.pow(2) * &x)) - huge;
        assert!(small.raw.zpoly[0].bits > 64);
        assert_eq!(small.exponents(), [1, 2]);
    }
}
