//! What a processor's vector unit must provide, and the versions that run anywhere.

use super::coefficient::{Packed, Stored};
use crate::modular::{Field, LANES, Lanes};

/// Arithmetic on eight residues. Arguments are reduced unless they are called lazy.
pub trait Arithmetic: Copy {
    /// A multiplier, prepared for many products.
    type Factor: Copy;
    /// A sum of products that stays in registers.
    type Sum: Copy;
    /// How many products a lazy value or a sum can take before it must be reduced.
    const CAPACITY: usize;

    /// Runs `work` compiled for this unit's instructions.
    fn vectorised<R>(self, work: impl FnOnce() -> R) -> R;
    fn sum(self, a: Lanes, b: Lanes) -> Lanes;
    fn difference(self, a: Lanes, b: Lanes) -> Lanes;
    fn factor(self, multiplier: Lanes) -> Self::Factor;
    fn sub_product(self, lazy: Lanes, factor: Self::Factor, value: Lanes) -> Lanes;
    fn reduce(self, lazy: Lanes) -> Lanes;
    fn empty_sum(self) -> Self::Sum;
    fn add_product(self, sum: Self::Sum, a: Lanes, b: Lanes) -> Self::Sum;
    fn merge(self, a: Self::Sum, b: Self::Sum) -> Self::Sum;
    fn total(self, sum: Self::Sum) -> Lanes;
    fn is_zero(self, value: Lanes) -> bool;
    fn splat(self, value: u64) -> Lanes;

    #[inline(always)]
    fn add_two_products(self, sum: Self::Sum, a: [Lanes; 2], b: [Lanes; 2]) -> Self::Sum {
        self.add_product(self.add_product(sum, a[0], b[0]), a[1], b[1])
    }

    /// As `sub_product` for each factor and its value. `COUNT` is even, and at most eight.
    #[inline(always)]
    fn sub_products<const COUNT: usize>(
        self,
        mut lazy: Lanes,
        factors: &[Self::Factor; COUNT],
        value: impl Fn(usize) -> Lanes,
    ) -> Lanes {
        for (k, &factor) in factors.iter().enumerate() {
            lazy = self.sub_product(lazy, factor, value(k));
        }
        lazy
    }

    /// As `sub_product`, from a reduced value to a reduced one.
    #[inline(always)]
    fn sub_multiple(self, entry: Lanes, factor: Self::Factor, value: Lanes) -> Lanes {
        self.reduce(self.sub_product(entry, factor, value))
    }

    /// Fit only to be multiplied.
    #[inline(always)]
    fn unpack(self, value: Packed) -> Lanes {
        value.lanes()
    }

    /// For primes below 2^31, and words with a residue in each half: the sum, over the words of
    /// `a + b`, of the product of the halves; plus any words `start`.
    fn paired_dot(self, _a: &[Lanes], _b: &[u64], _start: Lanes) -> Lanes {
        unreachable!("only small residues come in pairs")
    }
}

/// The instructions that primes below 2^31 need.
pub trait Instructions: Copy {
    fn vectorised<R>(self, work: impl FnOnce() -> R) -> R;
    fn add(self, a: Lanes, b: Lanes) -> Lanes;
    fn sub(self, a: Lanes, b: Lanes) -> Lanes;
    /// The product of the low halves.
    fn mul(self, a: Lanes, b: Lanes) -> Lanes;
    /// The unsigned minimum, of lanes that agree in one of their halves.
    fn min(self, a: Lanes, b: Lanes) -> Lanes;
    fn high(self, a: Lanes) -> Lanes;
    fn low(self, a: Lanes) -> Lanes;
    /// Exchanges the halves of each word.
    fn swap(self, a: Lanes) -> Lanes;
    fn is_zero(self, a: Lanes) -> bool;
    fn splat(self, value: u64) -> Lanes;

    /// The difference modulo 2^32 of words below that.
    #[inline(always)]
    fn sub_low(self, a: Lanes, b: Lanes) -> Lanes {
        self.low(self.sub(a, b))
    }

    /// The high halves of the result may hold anything.
    #[inline(always)]
    fn unpack(self, value: Packed) -> Lanes {
        value.lanes()
    }
}

#[derive(Clone, Copy)]
pub struct Portable;

#[inline(always)]
fn each(a: Lanes, b: Lanes, operation: impl Fn(u64, u64) -> u64) -> Lanes {
    Lanes::from_fn(|lane| operation(a.0[lane], b.0[lane]))
}

impl Instructions for Portable {
    #[inline(always)]
    fn vectorised<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn add(self, a: Lanes, b: Lanes) -> Lanes {
        each(a, b, u64::wrapping_add)
    }

    #[inline(always)]
    fn sub(self, a: Lanes, b: Lanes) -> Lanes {
        each(a, b, u64::wrapping_sub)
    }

    #[inline(always)]
    fn mul(self, a: Lanes, b: Lanes) -> Lanes {
        each(self.low(a), self.low(b), u64::wrapping_mul)
    }

    #[inline(always)]
    fn min(self, a: Lanes, b: Lanes) -> Lanes {
        each(a, b, u64::min)
    }

    #[inline(always)]
    fn high(self, a: Lanes) -> Lanes {
        Lanes(a.0.map(|word| word >> 32))
    }

    #[inline(always)]
    fn low(self, a: Lanes) -> Lanes {
        Lanes(a.0.map(|word| word & 0xffff_ffff))
    }

    #[inline(always)]
    fn swap(self, a: Lanes) -> Lanes {
        Lanes(a.0.map(|word| word.rotate_left(32)))
    }

    #[inline(always)]
    fn is_zero(self, a: Lanes) -> bool {
        a.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline(always)]
    fn splat(self, value: u64) -> Lanes {
        Lanes::splat(value)
    }
}

/// Primes below 2^31. A lazy value lies below `p * 2^32`, so that only its high half is corrected.
#[derive(Clone, Copy)]
pub struct Narrow<I> {
    unit: I,
    prime: Lanes,
    ceiling: Lanes,
    /// `2^32 mod p`, and Shoup's ratios for it and for 1, which are the halves of `2^64 / p`.
    radix: Lanes,
    radix_ratio: Lanes,
    unit_ratio: Lanes,
}

impl<I: Instructions> Narrow<I> {
    pub fn new(unit: I, primes: [u64; LANES]) -> Self {
        Self {
            unit,
            prime: Lanes(primes),
            ceiling: Lanes(primes.map(|p| p << 32)),
            radix: Lanes(primes.map(|p| (1 << 32) % p)),
            radix_ratio: Lanes(primes.map(|p| (((1 << 32) % p) << 32) / p)),
            unit_ratio: Lanes(primes.map(|p| (1 << 32) / p)),
        }
    }

    /// From below `2p` to below `p`.
    #[inline(always)]
    fn correct(self, value: Lanes) -> Lanes {
        self.unit.min(value, self.unit.sub_low(value, self.prime))
    }

    /// Reduces `product`, which is `half` times the constant that `ratio` belongs to.
    #[inline(always)]
    fn shoup(self, product: Lanes, half: Lanes, ratio: Lanes) -> Lanes {
        let quotient = self.unit.high(self.unit.mul(half, ratio));
        self.correct(self.unit.sub(product, self.unit.mul(quotient, self.prime)))
    }
}

impl<I: Instructions> Arithmetic for Narrow<I> {
    /// The negative, and Shoup's ratio for it, too small by less than 3/2.
    type Factor = (Lanes, Lanes);
    type Sum = Lanes;
    const CAPACITY: usize = usize::MAX;

    #[inline(always)]
    fn vectorised<R>(self, work: impl FnOnce() -> R) -> R {
        self.unit.vectorised(work)
    }

    #[inline(always)]
    fn sum(self, a: Lanes, b: Lanes) -> Lanes {
        self.correct(self.unit.add(a, b))
    }

    #[inline(always)]
    fn difference(self, a: Lanes, b: Lanes) -> Lanes {
        self.sum(a, self.unit.sub(self.prime, b))
    }

    #[inline(always)]
    fn factor(self, multiplier: Lanes) -> Self::Factor {
        let unit = self.unit;
        let negative = self.difference(self.splat(0), multiplier);
        let fraction = unit.high(unit.mul(negative, self.radix_ratio));
        (
            negative,
            unit.add(unit.mul(negative, self.unit_ratio), fraction),
        )
    }

    #[inline(always)]
    fn sub_product(self, lazy: Lanes, (negative, _): Self::Factor, value: Lanes) -> Lanes {
        self.add_product(lazy, negative, value)
    }

    #[inline(always)]
    fn sub_products<const COUNT: usize>(
        self,
        mut lazy: Lanes,
        factors: &[Self::Factor; COUNT],
        value: impl Fn(usize) -> Lanes,
    ) -> Lanes {
        for pair in 0..COUNT / 2 {
            let a = 2 * pair;
            let b = 2 * pair + 1;
            lazy = self.add_two_products(lazy, [factors[a].0, factors[b].0], [value(a), value(b)]);
        }
        lazy
    }

    /// As `value` is below 2^31, the quotient is still too small by less than two.
    #[inline(always)]
    fn sub_multiple(self, entry: Lanes, (negative, ratio): Self::Factor, value: Lanes) -> Lanes {
        let product = self.shoup(self.unit.mul(negative, value), value, ratio);
        self.sum(entry, product)
    }

    #[inline(always)]
    fn unpack(self, value: Packed) -> Lanes {
        self.unit.unpack(value)
    }

    #[inline(always)]
    fn reduce(self, lazy: Lanes) -> Lanes {
        let high = self.unit.high(lazy);
        let low = self.unit.low(lazy);
        let high = self.shoup(self.unit.mul(high, self.radix), high, self.radix_ratio);
        self.correct(self.unit.add(high, self.shoup(low, low, self.unit_ratio)))
    }

    #[inline(always)]
    fn empty_sum(self) -> Lanes {
        self.unit.splat(0)
    }

    #[inline(always)]
    fn add_product(self, sum: Lanes, a: Lanes, b: Lanes) -> Lanes {
        self.merge(sum, self.unit.mul(a, b))
    }

    /// Two products are below the ceiling together, so one correction serves both.
    #[inline(always)]
    fn add_two_products(self, sum: Lanes, a: [Lanes; 2], b: [Lanes; 2]) -> Lanes {
        let unit = self.unit;
        self.merge(sum, unit.add(unit.mul(a[0], b[0]), unit.mul(a[1], b[1])))
    }

    /// The products overflow a word, but the sum of their high halves tells by how much.
    #[inline(always)]
    fn paired_dot(self, a: &[Lanes], b: &[u64], start: Lanes) -> Lanes {
        let unit = self.unit;
        let mut wrapped = start;
        let mut high = unit.high(start);
        for (&a, &b) in a.iter().zip(b) {
            let halves = unit.add(a, unit.splat(b));
            let product = unit.mul(halves, unit.swap(halves));
            (wrapped, high) = (
                unit.add(wrapped, product),
                unit.add(high, unit.high(product)),
            );
        }
        let low = unit.sub(wrapped, unit.swap(unit.low(high)));
        self.reduce(unit.add(unit.mul(self.reduce(high), self.radix), low))
    }

    #[inline(always)]
    fn merge(self, a: Lanes, b: Lanes) -> Lanes {
        let sum = self.unit.add(a, b);
        self.unit.min(sum, self.unit.sub(sum, self.ceiling))
    }

    #[inline(always)]
    fn total(self, sum: Lanes) -> Lanes {
        self.reduce(sum)
    }

    #[inline(always)]
    fn is_zero(self, value: Lanes) -> bool {
        self.unit.is_zero(value)
    }

    #[inline(always)]
    fn splat(self, value: u64) -> Lanes {
        self.unit.splat(value)
    }
}

/// Any primes below 2^63, a lane at a time. Nothing is lazy.
#[derive(Clone, Copy)]
pub struct Wide(pub [Field; LANES]);

impl Arithmetic for Wide {
    type Factor = [(u64, u64); LANES];
    type Sum = Lanes;
    const CAPACITY: usize = usize::MAX;

    fn vectorised<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    fn sum(self, a: Lanes, b: Lanes) -> Lanes {
        Lanes::from_fn(|i| self.0[i].add(a.0[i], b.0[i]))
    }

    fn difference(self, a: Lanes, b: Lanes) -> Lanes {
        Lanes::from_fn(|i| self.0[i].sub(a.0[i], b.0[i]))
    }

    fn factor(self, multiplier: Lanes) -> Self::Factor {
        std::array::from_fn(|i| self.0[i].prepare(multiplier.0[i]))
    }

    #[inline(always)]
    fn sub_product(self, lazy: Lanes, factor: Self::Factor, value: Lanes) -> Lanes {
        Lanes::from_fn(|i| self.0[i].sub(lazy.0[i], self.0[i].mul_prepared(factor[i], value.0[i])))
    }

    fn reduce(self, lazy: Lanes) -> Lanes {
        lazy
    }

    fn empty_sum(self) -> Lanes {
        Lanes::ZERO
    }

    fn add_product(self, sum: Lanes, a: Lanes, b: Lanes) -> Lanes {
        self.merge(sum, Lanes::from_fn(|i| self.0[i].mul(a.0[i], b.0[i])))
    }

    fn merge(self, a: Lanes, b: Lanes) -> Lanes {
        self.sum(a, b)
    }

    fn total(self, sum: Lanes) -> Lanes {
        sum
    }

    fn is_zero(self, value: Lanes) -> bool {
        Portable.is_zero(value)
    }

    fn splat(self, value: u64) -> Lanes {
        Lanes::splat(value)
    }
}
