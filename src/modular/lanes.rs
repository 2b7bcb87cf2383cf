//! Eight residues that travel together: of eight primes, eight sample points or eight rows.

use std::ops::{Index, IndexMut};

pub const LANES: usize = 8;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[repr(C, align(64))]
pub struct Lanes(pub [u64; LANES]);

/// A set of lanes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Mask(pub u8);

impl Lanes {
    pub const ZERO: Self = Self([0; LANES]);
    pub const ONE: Self = Self([1; LANES]);

    #[inline(always)]
    pub fn splat(value: u64) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    pub fn from_fn(lane: impl FnMut(usize) -> u64) -> Self {
        Self(std::array::from_fn(lane))
    }

    #[inline(always)]
    pub fn nonzero(&self) -> Mask {
        Mask((0..LANES).fold(0, |mask, lane| mask | u8::from(self.0[lane] != 0) << lane))
    }
}

impl Mask {
    pub const ALL: Self = Self(u8::MAX);

    pub fn contains(self, lane: usize) -> bool {
        self.0 >> lane & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn lanes(self) -> impl Iterator<Item = usize> {
        (0..LANES).filter(move |&lane| self.contains(lane))
    }

    /// Whether `value` is zero in all these lanes.
    pub fn sees_zero(self, value: &Lanes) -> bool {
        self.0 & value.nonzero().0 == 0
    }

    /// Drops the lanes in which `value` is zero.
    pub fn require_nonzero(&mut self, value: &Lanes) {
        self.0 &= value.nonzero().0;
    }

    /// Drops the lanes in which `value` is not zero.
    pub fn require_zero(&mut self, value: &Lanes) {
        self.0 &= !value.nonzero().0;
    }
}

/// Residues modulo one prime, eight to a vector, and padded with zeros.
#[derive(Debug, Clone, PartialEq)]
pub struct Packed(pub Vec<Lanes>);

impl Packed {
    pub fn zero(length: usize) -> Self {
        Self(vec![Lanes::ZERO; length.div_ceil(LANES)])
    }
}

impl FromIterator<u64> for Packed {
    fn from_iter<I: IntoIterator<Item = u64>>(residues: I) -> Self {
        let residues: Vec<u64> = residues.into_iter().collect();
        let mut packed = Self::zero(residues.len());
        for (index, residue) in residues.into_iter().enumerate() {
            packed[index] = residue;
        }
        packed
    }
}

impl Index<usize> for Packed {
    type Output = u64;

    #[inline(always)]
    fn index(&self, index: usize) -> &u64 {
        &self.0[index / LANES].0[index % LANES]
    }
}

impl IndexMut<usize> for Packed {
    #[inline(always)]
    fn index_mut(&mut self, index: usize) -> &mut u64 {
        &mut self.0[index / LANES].0[index % LANES]
    }
}
