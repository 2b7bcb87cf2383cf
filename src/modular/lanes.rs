//! Eight residues that travel together: of eight primes, eight sample points or eight rows.

use serde::{Deserialize, Serialize};

pub const LANES: usize = 8;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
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

    /// Whether all lanes hold the same.
    pub fn is_uniform(&self) -> bool {
        self.0 == [self.0[0]; LANES]
    }

    #[inline(always)]
    pub fn from_fn(lane: impl FnMut(usize) -> u64) -> Self {
        Self(std::array::from_fn(lane))
    }

    /// The first `length` residues, eight from each vector.
    pub fn unpack(vectors: &[Self], length: usize) -> Vec<u64> {
        let arrays: Vec<[u64; LANES]> = vectors.iter().map(|vector| vector.0).collect();
        let mut residues = arrays.into_flattened();
        residues.truncate(length);
        residues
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
