//! The inner loops. Each is written once and compiled for every vector unit.

mod arithmetic;
mod coefficient;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

use super::{Field, LANES, Lanes};
use crate::base::random::Rng;
use crate::poly::{UPoly, residue};
use crate::runtime::context::Kernel;
use arithmetic::{Arithmetic, Narrow, Portable, Wide};
use rug::Integer;

#[derive(Clone, Copy)]
enum Unit {
    #[cfg(target_arch = "x86_64")]
    Ifma(x86::Ifma),
    #[cfg(target_arch = "x86_64")]
    Avx512(Narrow<x86::Avx512>),
    #[cfg(target_arch = "x86_64")]
    Avx2(Narrow<x86::Avx2>),
    Portable(Narrow<Portable>),
    Wide(Wide),
}

/// Evaluates `$body` with `$unit` bound to the field's arithmetic, compiled for its instructions.
macro_rules! vectorised {
    ($field:expr, |$unit:ident| $body:expr) => {
        match &$field.unit {
            #[cfg(target_arch = "x86_64")]
            Unit::Ifma(unit) => vectorised!(@run unit, $unit, $body),
            #[cfg(target_arch = "x86_64")]
            Unit::Avx512(unit) => vectorised!(@run unit, $unit, $body),
            #[cfg(target_arch = "x86_64")]
            Unit::Avx2(unit) => vectorised!(@run unit, $unit, $body),
            Unit::Portable(unit) => vectorised!(@run unit, $unit, $body),
            Unit::Wide(unit) => vectorised!(@run unit, $unit, $body),
        }
    };
    (@run $stored:ident, $unit:ident, $body:expr) => {
        $stored.vectorised(
            #[inline(always)]
            || {
                let $unit = *$stored;
                $body
            },
        )
    };
}

// Below the macro, which they use.
mod accumulator;
mod dense;
pub mod rates;

pub use accumulator::{Accumulator, ScaledRow};
pub use coefficient::{Coefficient, Packed, Stored};
pub use dense::DenseMatrix;

/// A prime field in each lane.
#[derive(Clone)]
pub struct LaneField {
    pub primes: [u64; LANES],
    pub kernel: Kernel,
    unit: Unit,
}

fn are_narrow(primes: &[u64]) -> bool {
    primes.iter().all(|&prime| prime < 1 << 31)
}

impl LaneField {
    /// The size of the largest primes that the kernel handles at full speed.
    pub fn prime_bits(kernel: Kernel) -> u32 {
        match kernel {
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx512 if x86::Ifma::available() => x86::Ifma::PRIME_BITS,
            _ => 31,
        }
    }

    pub fn new(kernel: Kernel, primes: [u64; LANES]) -> Self {
        Self {
            primes,
            kernel,
            unit: Self::best_unit(kernel, primes),
        }
    }

    /// The same prime in every lane.
    pub fn uniform(kernel: Kernel, prime: u64) -> Self {
        Self::new(kernel, [prime; LANES])
    }

    fn best_unit(kernel: Kernel, primes: [u64; LANES]) -> Unit {
        let narrow = are_narrow(&primes);
        #[cfg(target_arch = "x86_64")]
        {
            if kernel >= Kernel::Avx512
                && let Some(unit) = x86::Ifma::new(primes)
            {
                return Unit::Ifma(unit);
            }
            if narrow
                && kernel >= Kernel::Avx512
                && let Some(unit) = x86::Avx512::detect()
            {
                return Unit::Avx512(Narrow::new(unit, primes));
            }
            if narrow
                && kernel >= Kernel::Avx2
                && let Some(unit) = x86::Avx2::detect()
            {
                return Unit::Avx2(Narrow::new(unit, primes));
            }
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = kernel;
        if narrow {
            Unit::Portable(Narrow::new(Portable, primes))
        } else {
            Unit::Wide(Wide(primes.map(Field)))
        }
    }

    /// Whether its residues fit in `Packed`.
    pub fn is_narrow(&self) -> bool {
        are_narrow(&self.primes)
    }

    pub fn lane(&self, lane: usize) -> Field {
        Field(self.primes[lane])
    }

    pub fn integer(&self, value: &Integer) -> Lanes {
        let small = value.to_i64().unwrap_or(i64::MIN);
        Lanes(self.primes.map(|prime| match small.unsigned_abs() < prime {
            true if small < 0 => prime - small.unsigned_abs(),
            true => small as u64,
            false => residue(value, prime),
        }))
    }

    pub fn small(&self, value: usize) -> Lanes {
        Lanes(self.primes.map(|prime| value as u64 % prime))
    }

    pub fn polynomial(&self, poly: &UPoly) -> Vec<Lanes> {
        let coefficient = |power: usize| Lanes(self.primes.map(|prime| poly.residue(power, prime)));
        (0..poly.length()).map(coefficient).collect()
    }

    pub fn random(&self, rng: &mut Rng) -> Lanes {
        Lanes(self.primes.map(|prime| rng.below(prime)))
    }

    #[inline(always)]
    pub fn add(&self, a: Lanes, b: Lanes) -> Lanes {
        Lanes::from_fn(|i| self.lane(i).add(a.0[i], b.0[i]))
    }

    #[inline(always)]
    pub fn sub(&self, a: Lanes, b: Lanes) -> Lanes {
        Lanes::from_fn(|i| self.lane(i).sub(a.0[i], b.0[i]))
    }

    #[inline(always)]
    pub fn neg(&self, a: Lanes) -> Lanes {
        self.sub(Lanes::ZERO, a)
    }

    pub fn mul(&self, a: Lanes, b: Lanes) -> Lanes {
        vectorised!(self, |unit| unit.total(unit.add_product(
            unit.empty_sum(),
            a,
            b
        )))
    }

    pub fn pow(&self, base: Lanes, exponent: usize) -> Lanes {
        let bits = (0..usize::BITS - exponent.leading_zeros()).rev();
        bits.fold(Lanes::ONE, |power, bit| {
            let square = self.mul(power, power);
            if exponent >> bit & 1 == 1 {
                self.mul(square, base)
            } else {
                square
            }
        })
    }

    /// The inverse, and zero in a lane that is zero.
    pub fn inverse(&self, a: Lanes) -> Lanes {
        if a == Lanes::ONE {
            return a;
        }
        if !Lanes(self.primes).is_uniform() || a.0.contains(&0) {
            return Lanes::from_fn(|i| self.lane(i).inverse(a.0[i]));
        }

        // With one prime, the inverse of the product gives them all (Montgomery 1987).
        let field = self.lane(0);
        let mut product: u64 = 1;
        let mut inverses = a.0.map(|value| {
            let next = field.mul(product, value);
            std::mem::replace(&mut product, next)
        });
        let mut rest = field.inverse(product);
        for (inverse, value) in inverses.iter_mut().zip(a.0).rev() {
            *inverse = field.mul(*inverse, rest);
            rest = field.mul(rest, value);
        }
        Lanes(inverses)
    }

    pub fn scale<C: Stored>(&self, values: &mut [C], multiplier: Lanes) {
        let negated = self.neg(multiplier);
        vectorised!(self, |unit| {
            let factor = unit.factor(negated);
            for value in values.iter_mut() {
                *value = C::of(unit.sub_multiple(unit.splat(0), factor, value.spread(unit)));
            }
        });
    }

    /// Over the shorter of the two.
    pub fn add_to(&self, target: &mut [Lanes], source: &[Lanes]) {
        vectorised!(self, |unit| {
            for (entry, &value) in target.iter_mut().zip(source) {
                *entry = unit.sum(*entry, value);
            }
        });
    }

    /// Over the shorter of the two.
    pub fn sub_from(&self, target: &mut [Lanes], source: &[Lanes]) {
        vectorised!(self, |unit| {
            for (entry, &value) in target.iter_mut().zip(source) {
                *entry = unit.difference(*entry, value);
            }
        });
    }

    /// Subtracts from each entry `multiplier` times its own value in `lane`.
    pub fn sub_own_lane(&self, values: &mut [Lanes], multiplier: Lanes, lane: usize) {
        vectorised!(self, |unit| {
            let factor = unit.factor(multiplier);
            for entry in values.iter_mut() {
                *entry = unit.sub_multiple(*entry, factor, unit.splat(entry.0[lane]));
            }
        });
    }

    /// `target -= multiplier * source`, over the shorter of the two.
    pub fn sub_scaled<C: Coefficient>(
        &self,
        target: &mut [Lanes],
        multiplier: Lanes,
        source: &[C],
    ) {
        vectorised!(self, |unit| {
            let factor = unit.factor(multiplier);
            for (entry, value) in target.iter_mut().zip(source) {
                *entry = unit.sub_multiple(*entry, factor, value.spread(unit));
            }
        });
    }

    /// `target = -(a * target + b * first + c * second)`, over the shortest of the three.
    pub fn mix(&self, target: &mut [Lanes], [a, b, c]: [Lanes; 3], [first, second]: [&[Lanes]; 2]) {
        vectorised!(self, |unit| {
            let a = unit.factor(a);
            let b = unit.factor(b);
            let c = unit.factor(c);
            for ((entry, x), y) in target.iter_mut().zip(first).zip(second) {
                let scaled = unit.sub_product(unit.splat(0), a, *entry);
                *entry = unit.reduce(unit.sub_products(scaled, &[b, c], |k| [*x, *y][k]));
            }
        });
    }

    /// The sum of products, over the shorter of the two.
    pub fn dot<C: Coefficient>(&self, a: &[Lanes], b: &[C]) -> Lanes {
        vectorised!(self, |unit| dot(
            unit,
            a,
            b,
            #[inline(always)]
            |entry| entry.spread(unit)
        ))
    }

    /// The sum of `values[i] * dense[columns[i]]`.
    pub fn dot_sparse<C: Coefficient>(
        &self,
        values: &[C],
        columns: &[u32],
        dense: &[Lanes],
    ) -> Lanes {
        vectorised!(self, |unit| dot(
            unit,
            values,
            columns,
            #[inline(always)]
            |column| dense[column as usize]
        ))
    }
}

#[inline(always)]
fn dot<A: Arithmetic, C: Coefficient, B: Copy>(
    unit: A,
    a: &[C],
    b: &[B],
    value: impl Fn(B) -> Lanes,
) -> Lanes {
    let length = a.len().min(b.len());
    let mut total = unit.splat(0);
    for (a, b) in a[..length]
        .chunks(A::CAPACITY)
        .zip(b[..length].chunks(A::CAPACITY))
    {
        // Two sums hide the latency of the multiplier.
        let mut sums = [unit.empty_sum(); 2];
        if !unit.is_zero(total) {
            sums[1] = unit.add_product(sums[1], total, unit.splat(1));
        }
        let (a, a_rest) = a.as_chunks::<4>();
        let (b, b_rest) = b.as_chunks::<4>();
        for (a, b) in a.iter().zip(b) {
            for k in [0, 2] {
                sums[k / 2] = unit.add_two_products(
                    sums[k / 2],
                    [a[k].spread(unit), a[k + 1].spread(unit)],
                    [value(b[k]), value(b[k + 1])],
                );
            }
        }
        for (a, b) in a_rest.iter().zip(b_rest) {
            sums[0] = unit.add_product(sums[0], a.spread(unit), value(*b));
        }
        total = unit.total(unit.merge(sums[0], sums[1]));
    }
    total
}
