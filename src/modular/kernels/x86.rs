//! The AVX2 and AVX-512 units. A value of each type exists only after its instructions were detected.
#![allow(unsafe_code)]

use super::arithmetic::{Arithmetic, Instructions};
use super::coefficient::Packed;
use crate::modular::{Field, LANES, Lanes};
use std::arch::asm;
use std::arch::x86_64::*;
use std::mem::transmute;

/// The shuffle that exchanges the halves of each word.
const SWAP: i32 = 0b10_11_00_01;

#[derive(Clone, Copy)]
pub struct Avx2(());

#[derive(Clone, Copy)]
pub struct Avx512(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx2").then_some(Self(()))
    }
}

impl Avx512 {
    pub fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq"))
            .then_some(Self(()))
    }
}

#[target_feature(enable = "avx2")]
fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[target_feature(enable = "avx512f,avx512dq")]
fn with_avx512<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[target_feature(enable = "avx512f,avx512dq,avx512ifma")]
fn with_ifma<R>(work: impl FnOnce() -> R) -> R {
    work()
}

/// The intrinsic is a mask and a full product to the compiler. Once it has moved the mask out of a
/// loop, it takes three multiplications in place of this one.
macro_rules! low_product {
    ($name:ident, $feature:literal, $vector:ty, $register:ident) => {
        #[inline]
        #[target_feature(enable = $feature)]
        fn $name(a: $vector, b: $vector) -> $vector {
            let product: $vector;
            // SAFETY: the feature has the instruction, which touches only these registers.
            unsafe {
                asm!(
                    "vpmuludq {}, {}, {}", lateout($register) product, in($register) a, in($register) b,
                    options(pure, nomem, nostack, preserves_flags),
                );
            }
            product
        }
    };
}

low_product!(low_product_256, "avx2", __m256i, ymm_reg);
low_product!(low_product_512, "avx512f", __m512i, zmm_reg);

#[inline(always)]
fn halves(value: Lanes) -> [__m256i; 2] {
    // SAFETY: both types are 64 bytes in which every pattern is valid.
    unsafe { transmute(value) }
}

#[inline(always)]
fn joined(low: __m256i, high: __m256i) -> Lanes {
    // SAFETY: as in `halves`.
    unsafe { transmute([low, high]) }
}

#[inline(always)]
fn whole(value: Lanes) -> __m512i {
    // SAFETY: as in `halves`.
    unsafe { transmute(value) }
}

#[inline(always)]
fn lanes(value: __m512i) -> Lanes {
    // SAFETY: as in `halves`.
    unsafe { transmute(value) }
}

macro_rules! binary {
    (Avx2: $($name:ident = $instruction:ident),*) => {$(
        #[inline(always)]
        fn $name(self, a: Lanes, b: Lanes) -> Lanes {
            let a = halves(a);
            let b = halves(b);
            // SAFETY: `self` proves that the instruction exists.
            unsafe { joined($instruction(a[0], b[0]), $instruction(a[1], b[1])) }
        }
    )*};
    (Avx512: $($name:ident = $instruction:ident),*) => {$(
        #[inline(always)]
        fn $name(self, a: Lanes, b: Lanes) -> Lanes {
            // SAFETY: `self` proves that the instruction exists.
            lanes(unsafe { $instruction(whole(a), whole(b)) })
        }
    )*};
}

impl Instructions for Avx2 {
    binary!(Avx2: add = _mm256_add_epi64, sub = _mm256_sub_epi64, mul = low_product_256, min = _mm256_min_epu32, sub_low = _mm256_sub_epi32);

    #[inline(always)]
    fn unpack(self, value: Packed) -> Lanes {
        // SAFETY: both types are 32 bytes in which every pattern is valid, and `self` proves that
        // the instruction exists.
        unsafe {
            let words = transmute::<Packed, __m256i>(value);
            joined(words, _mm256_srli_epi64::<32>(words))
        }
    }

    #[inline(always)]
    fn vectorised<R>(self, work: impl FnOnce() -> R) -> R {
        // SAFETY: `self` proves that the instructions exist.
        unsafe { with_avx2(work) }
    }

    #[inline(always)]
    fn high(self, a: Lanes) -> Lanes {
        let a = halves(a);
        // SAFETY: `self` proves that the instruction exists.
        unsafe { joined(_mm256_srli_epi64::<32>(a[0]), _mm256_srli_epi64::<32>(a[1])) }
    }

    #[inline(always)]
    fn low(self, a: Lanes) -> Lanes {
        let a = halves(a);
        let mask = halves(self.splat(0xffff_ffff))[0];
        // SAFETY: `self` proves that the instruction exists.
        unsafe { joined(_mm256_and_si256(a[0], mask), _mm256_and_si256(a[1], mask)) }
    }

    #[inline(always)]
    fn swap(self, a: Lanes) -> Lanes {
        let a = halves(a);
        // SAFETY: `self` proves that the instruction exists.
        unsafe {
            joined(
                _mm256_shuffle_epi32::<SWAP>(a[0]),
                _mm256_shuffle_epi32::<SWAP>(a[1]),
            )
        }
    }

    #[inline(always)]
    fn is_zero(self, a: Lanes) -> bool {
        let a = halves(a);
        // SAFETY: `self` proves that the instructions exist.
        unsafe {
            let any = _mm256_or_si256(a[0], a[1]);
            _mm256_testz_si256(any, any) != 0
        }
    }

    #[inline(always)]
    fn splat(self, value: u64) -> Lanes {
        // SAFETY: `self` proves that the instruction exists.
        let half = unsafe { _mm256_set1_epi64x(value as i64) };
        joined(half, half)
    }
}

impl Instructions for Avx512 {
    binary!(Avx512: add = _mm512_add_epi64, sub = _mm512_sub_epi64, mul = low_product_512, min = _mm512_min_epu64);

    #[inline(always)]
    fn vectorised<R>(self, work: impl FnOnce() -> R) -> R {
        // SAFETY: `self` proves that the instructions exist.
        unsafe { with_avx512(work) }
    }

    #[inline(always)]
    fn high(self, a: Lanes) -> Lanes {
        // SAFETY: `self` proves that the instruction exists.
        lanes(unsafe { _mm512_srli_epi64::<32>(whole(a)) })
    }

    #[inline(always)]
    fn low(self, a: Lanes) -> Lanes {
        // SAFETY: `self` proves that the instruction exists.
        lanes(unsafe { _mm512_and_si512(whole(a), whole(self.splat(0xffff_ffff))) })
    }

    #[inline(always)]
    fn swap(self, a: Lanes) -> Lanes {
        // SAFETY: `self` proves that the instruction exists.
        lanes(unsafe { _mm512_shuffle_epi32::<SWAP>(whole(a)) })
    }

    #[inline(always)]
    fn is_zero(self, a: Lanes) -> bool {
        // SAFETY: `self` proves that the instruction exists.
        unsafe { _mm512_test_epi64_mask(whole(a), whole(a)) == 0 }
    }

    #[inline(always)]
    fn splat(self, value: u64) -> Lanes {
        // SAFETY: `self` proves that the instruction exists.
        lanes(unsafe { _mm512_set1_epi64(value as i64) })
    }
}

/// Primes between 2^31 and 2^50, by Montgomery's method with radix 2^52.
///
/// Residues are plain; only a `Factor` carries the radix. A lazy value is a signed word.
#[derive(Clone, Copy)]
pub struct Ifma {
    unit: Avx512,
    prime: Lanes,
    /// `1 / p` modulo 2^52.
    inverse: Lanes,
    /// `2^104 mod p`.
    radix_squared: Lanes,
    /// `1 / p` as a double.
    reciprocal: Lanes,
}

impl Ifma {
    pub const PRIME_BITS: u32 = 50;

    pub fn available() -> bool {
        Avx512::detect().is_some() && is_x86_feature_detected!("avx512ifma")
    }

    pub fn new(primes: [u64; LANES]) -> Option<Self> {
        let newton = |p: u64| {
            (0..5).fold(p, |x, _| {
                x.wrapping_mul(2_u64.wrapping_sub(p.wrapping_mul(x)))
            })
        };
        let fits = primes
            .iter()
            .all(|p| (1 << 31..1 << Self::PRIME_BITS).contains(p));
        (fits && Self::available()).then(|| Self {
            unit: Avx512(()),
            prime: Lanes(primes),
            inverse: Lanes(primes.map(newton)),
            radix_squared: Lanes(primes.map(|p| Field(p).mul(1 << 52, 1 << 52))),
            reciprocal: Lanes(primes.map(|p| (p as f64).recip().to_bits())),
        })
    }

    #[inline(always)]
    fn add_low(self, sum: Lanes, a: Lanes, b: Lanes) -> Lanes {
        // SAFETY: `self` proves that the instruction exists.
        lanes(unsafe { _mm512_madd52lo_epu64(whole(sum), whole(a), whole(b)) })
    }

    #[inline(always)]
    fn add_high(self, sum: Lanes, a: Lanes, b: Lanes) -> Lanes {
        // SAFETY: `self` proves that the instruction exists.
        lanes(unsafe { _mm512_madd52hi_epu64(whole(sum), whole(a), whole(b)) })
    }

    /// From `-p` or above, and below `p`, to the residue.
    #[inline(always)]
    fn correct(self, value: Lanes) -> Lanes {
        self.unit.min(value, self.unit.add(value, self.prime))
    }

    /// `value * 2^52` modulo p.
    #[inline(always)]
    fn times_radix(self, value: Lanes) -> Lanes {
        let zero = self.splat(0);
        let quotient = self.add_low(
            zero,
            self.add_low(zero, value, self.radix_squared),
            self.inverse,
        );
        let high = self.add_high(zero, value, self.radix_squared);
        self.correct(
            self.unit
                .sub(high, self.add_high(zero, quotient, self.prime)),
        )
    }
}

impl Arithmetic for Ifma {
    type Factor = (Lanes, Lanes);
    type Sum = (Lanes, Lanes);
    // Each product moves a word by less than 2^52, and a signed word holds 2^63.
    const CAPACITY: usize = 2040;

    #[inline(always)]
    fn vectorised<R>(self, work: impl FnOnce() -> R) -> R {
        // SAFETY: `self` proves that the instructions exist.
        unsafe { with_ifma(work) }
    }

    #[inline(always)]
    fn sum(self, a: Lanes, b: Lanes) -> Lanes {
        self.correct(self.unit.sub(self.unit.add(a, b), self.prime))
    }

    #[inline(always)]
    fn difference(self, a: Lanes, b: Lanes) -> Lanes {
        self.correct(self.unit.sub(a, b))
    }

    #[inline(always)]
    fn factor(self, multiplier: Lanes) -> Self::Factor {
        let scaled = self.times_radix(multiplier);
        (scaled, self.add_low(self.splat(0), scaled, self.inverse))
    }

    #[inline(always)]
    fn sub_product(self, lazy: Lanes, (scaled, ratio): Self::Factor, value: Lanes) -> Lanes {
        let zero = self.splat(0);
        // The low halves of the two products are equal, so the high halves differ by the result.
        let raised = self.add_high(lazy, self.add_low(zero, ratio, value), self.prime);
        self.unit.sub(raised, self.add_high(zero, scaled, value))
    }

    /// The products are summed first, so that one step of Montgomery's serves them all.
    #[inline(always)]
    fn sub_products<const COUNT: usize>(
        self,
        lazy: Lanes,
        factors: &[Self::Factor; COUNT],
        value: impl Fn(usize) -> Lanes,
    ) -> Lanes {
        let mut sum = self.empty_sum();
        for (k, &(scaled, _)) in factors.iter().enumerate() {
            sum = self.add_product(sum, scaled, value(k));
        }
        let (low, high) = sum;
        // SAFETY: `self` proves that the instruction exists.
        let carry = lanes(unsafe { _mm512_srli_epi64::<52>(whole(low)) });
        let quotient = self.add_low(self.splat(0), low, self.inverse);
        self.unit.sub(
            self.add_high(lazy, quotient, self.prime),
            self.unit.add(high, carry),
        )
    }

    #[inline(always)]
    fn reduce(self, lazy: Lanes) -> Lanes {
        // The quotient is below 2^32 and right to 50 bits, so rounding it errs by less than one.
        // SAFETY: `self` proves that the instructions exist.
        let multiple = unsafe {
            let reciprocal = _mm512_castsi512_pd(whole(self.reciprocal));
            let quotient =
                _mm512_cvtpd_epi64(_mm512_mul_pd(_mm512_cvtepi64_pd(whole(lazy)), reciprocal));
            _mm512_mullo_epi64(quotient, whole(self.prime))
        };
        self.correct(self.unit.sub(lazy, lanes(multiple)))
    }

    #[inline(always)]
    fn empty_sum(self) -> Self::Sum {
        (self.splat(0), self.splat(0))
    }

    #[inline(always)]
    fn add_product(self, (low, high): Self::Sum, a: Lanes, b: Lanes) -> Self::Sum {
        (self.add_low(low, a, b), self.add_high(high, a, b))
    }

    #[inline(always)]
    fn merge(self, a: Self::Sum, b: Self::Sum) -> Self::Sum {
        (self.unit.add(a.0, b.0), self.unit.add(a.1, b.1))
    }

    #[inline(always)]
    fn total(self, (low, high): Self::Sum) -> Lanes {
        self.reduce(self.unit.add(low, self.times_radix(self.reduce(high))))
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
