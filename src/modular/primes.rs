//! The stream of random primes for one computation.

use super::{LANES, LaneField};
use crate::context::Context;
use crate::poly::is_prime;
use crate::random::Rng;
use std::collections::HashSet;
use std::hash::Hash;

pub struct Primes {
    rng: Rng,
    bits: u32,
    drawn: HashSet<u64>,
    #[cfg(test)]
    planted: Vec<(usize, u64)>,
}

impl Primes {
    /// The stream depends on a hash of `input`, so no fixed input is unlucky for every seed.
    pub fn new(cx: &Context, input: &(impl Hash + ?Sized)) -> Self {
        Self {
            rng: cx.rng("primes", input),
            bits: LaneField::prime_bits(cx.kernel),
            drawn: HashSet::new(),
            #[cfg(test)]
            planted: cx.planted_primes.clone(),
        }
    }

    /// A prime that this stream has not given before.
    pub fn draw(&mut self) -> u64 {
        #[cfg(test)]
        if let Some(&(_, prime)) = self.planted.iter().find(|(at, _)| *at == self.drawn.len()) {
            self.drawn.insert(prime);
            return prime;
        }
        let least = 1 << (self.bits - 1);
        loop {
            let candidate = (least + self.rng.below(least)) | 1;
            if is_prime(candidate) && self.drawn.insert(candidate) {
                return candidate;
            }
        }
    }

    pub fn batch(&mut self) -> [u64; LANES] {
        std::array::from_fn(|_| self.draw())
    }
}
