//! The monomials of a matrix, numbered as they appear.

use super::monomial::{Layout, Stop, unrolled};
use crate::base::limits;

const ABSENT: u32 = u32::MAX;

pub struct Table<'a> {
    layout: &'a Layout,
    monomials: Vec<u64>,
    /// Open addressing, at most an eighth full, so that the first probe nearly always decides.
    slots: Vec<u32>,
}

impl<'a> Table<'a> {
    /// It holds `expected` monomials before it has to grow.
    pub fn new(layout: &'a Layout, expected: usize) -> Self {
        Self {
            layout,
            monomials: Vec::with_capacity(expected * layout.words),
            slots: vec![ABSENT; (8 * expected).next_power_of_two().max(256)],
        }
    }

    pub fn count(&self) -> usize {
        self.monomials.len() / self.layout.words
    }

    pub fn monomial(&self, number: usize) -> &[u64] {
        &self.monomials[number * self.layout.words..][..self.layout.words]
    }

    pub fn monomials(&self) -> &[u64] {
        &self.monomials
    }

    /// Numbers the monomials in this order. Returns the new number for each old one.
    pub fn reorder(&mut self, numbers: &[u32]) -> Vec<u32> {
        let mut renumbered: Vec<u32> = vec![0; numbers.len()];
        let mut monomials: Vec<u64> = Vec::with_capacity(self.monomials.len());
        unrolled!(self.layout.words, |words| {
            for (new, &old) in (0..).zip(numbers) {
                renumbered[old as usize] = new;
                monomials.extend_from_slice(&self.monomial(old as usize)[..words]);
            }
        });
        self.monomials = monomials;
        renumbered
    }

    /// Makes the monomials be found under their numbers, after `reorder`.
    pub fn index(&mut self) {
        self.slots.fill(ABSENT);
        let one = vec![0; self.layout.words];
        unrolled!(one.len(), |words| {
            for number in 0..self.count() {
                let (slot, _) = self.probe(words, self.monomial(number), &one);
                self.slots[slot] = number as u32;
            }
        });
    }

    /// The slot for the product of `a` and `b`, and the number in it.
    #[inline(always)]
    fn probe(&self, words: usize, a: &[u64], b: &[u64]) -> (usize, u32) {
        let a = &a[..words];
        let b = &b[..words];
        let hash = (0..words).fold(0, |hash: u64, k| {
            (hash.rotate_left(29) ^ (a[k] + b[k])).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        });
        let mask = self.slots.len() - 1;
        let mut slot = (hash >> (mask as u64).leading_zeros()) as usize;
        loop {
            let number = self.slots[slot];
            if number == ABSENT {
                return (slot, number);
            }
            let stored = &self.monomials[number as usize * words..][..words];
            if (0..words).fold(0, |differ, k| differ | stored[k] ^ (a[k] + b[k])) == 0 {
                return (slot, number);
            }
            slot = (slot + 1) & mask;
        }
    }

    /// Writes the number of each monomial of `poly` times `multiplier`. `absent` is told the places
    /// of those that have none.
    pub fn look_up(
        &self,
        poly: &[u64],
        multiplier: &[u64],
        numbers: &mut [u32],
        mut absent: impl FnMut(usize),
    ) {
        unrolled!(self.layout.words, |words| {
            let terms = numbers.iter_mut().zip(poly.chunks_exact(words));
            for (place, (number, term)) in terms.enumerate() {
                *number = self.probe(words, term, multiplier).1;
                if *number == ABSENT {
                    absent(place);
                }
            }
        });
    }

    /// The number of `term` times `multiplier`, which is entered if it is new.
    #[inline]
    pub fn number(&mut self, term: &[u64], multiplier: &[u64]) -> Result<u32, Stop> {
        let (slot, found) = unrolled!(term.len(), |words| self.probe(words, term, multiplier));
        if found != ABSENT {
            return Ok(found);
        }
        let number = self.count();
        self.slots[slot] = number as u32;
        self.monomials
            .extend(term.iter().zip(multiplier).map(|(a, b)| a + b));
        if self.layout.overflows(self.monomial(number)) {
            return Err(Stop::Overflow);
        }
        if number * 8 > self.slots.len() {
            self.grow()?;
        }
        Ok(number as u32)
    }

    fn grow(&mut self) -> Result<(), Stop> {
        if self.count() as u64 > limits::MATRIX_COLUMNS.most {
            return Err(Stop::TooManyColumns);
        }
        self.slots = vec![0; self.slots.len() * 2];
        self.index();
        Ok(())
    }
}
