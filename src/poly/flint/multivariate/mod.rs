//! Polynomials over Q in numbered variables.

mod factors;
mod terms;

pub use terms::Coefficients;

use super::integer::{Fmpq, initialised, read_integer};
use super::univariate::UPoly;
use flint3_sys as ffi;
use rug::Rational;
use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::OnceLock;

type Ring = ffi::fmpq_mpoly_ctx_struct;
type Raw = ffi::fmpq_mpoly_struct;

/// The one ring with this many variables. Rings are plain data and live for the whole run.
fn ring(nvars: usize) -> &'static Ring {
    const PAGE: usize = 256;
    type Page = [OnceLock<Box<Ring>>; PAGE];
    static RINGS: [OnceLock<Box<Page>>; PAGE] = [const { OnceLock::new() }; PAGE];
    let page = RINGS[nvars / PAGE].get_or_init(|| Box::new([const { OnceLock::new() }; PAGE]));
    page[nvars % PAGE].get_or_init(|| {
        let order = ffi::ordering_t_ORD_DEGREVLEX;
        // SAFETY: FLINT accepts any number of variables, zero included.
        Box::new(unsafe { initialised(|ring| ffi::fmpq_mpoly_ctx_init(ring, nvars as i64, order)) })
    })
}

/// A polynomial over Q. Terms descend in grevlex, with variable 0 the greatest.
///
/// The operands of one operation must have the same number of variables.
pub struct Poly {
    raw: Raw,
    ring: &'static Ring,
}

// SAFETY: a polynomial owns its memory, and FLINT does not write through a const pointer.
unsafe impl Send for Poly {}
// SAFETY: as for `Send`.
unsafe impl Sync for Poly {}

impl Poly {
    pub fn zero(nvars: usize) -> Self {
        let ring = ring(nvars);
        // SAFETY: `init` sets every field.
        let raw = unsafe { initialised(|raw| ffi::fmpq_mpoly_init(raw, ring)) };
        Self { raw, ring }
    }

    /// A new polynomial that `write` sets, given the target and the ring.
    fn build(nvars: usize, write: impl FnOnce(&mut Raw, &Ring)) -> Self {
        let mut result = Self::zero(nvars);
        write(&mut result.raw, result.ring);
        result
    }

    fn nvars_shared_with(&self, other: &Self) -> usize {
        assert_eq!(self.nvars(), other.nvars(), "operands from two rings");
        self.nvars()
    }

    fn index(&self, variable: usize) -> i64 {
        assert!(variable < self.nvars());
        variable as i64
    }

    pub fn constant(nvars: usize, value: impl Into<Rational>) -> Self {
        let value = Fmpq::new(&value.into());
        // SAFETY: the target is initialised in this ring.
        Self::build(nvars, |out, ring| unsafe {
            ffi::fmpq_mpoly_set_fmpq(out, value.raw(), ring)
        })
    }

    pub fn variable(nvars: usize, variable: usize) -> Self {
        assert!(variable < nvars);
        // SAFETY: the index is in range.
        Self::build(nvars, |out, ring| unsafe {
            ffi::fmpq_mpoly_gen(out, variable as i64, ring)
        })
    }

    pub fn nvars(&self) -> usize {
        self.ring.zctx[0].minfo[0].nvars as usize
    }

    pub fn term_count(&self) -> usize {
        self.raw.zpoly[0].length as usize
    }

    pub fn is_zero(&self) -> bool {
        self.term_count() == 0
    }

    pub fn is_constant(&self) -> bool {
        // SAFETY: the polynomial belongs to this ring.
        unsafe { ffi::fmpq_mpoly_is_fmpq(&self.raw, self.ring) != 0 }
    }

    /// The polynomial is this number times its primitive part, whose first coefficient is positive.
    pub fn content(&self) -> Rational {
        let content = &self.raw.content[0];
        // SAFETY: the content is initialised and in lowest terms.
        unsafe { Rational::from_canonical(read_integer(&content.num), read_integer(&content.den)) }
    }

    /// The most bits in a coefficient of the primitive part.
    pub fn height(&self) -> u64 {
        // SAFETY: the integer polynomial is initialised.
        unsafe { ffi::fmpz_mpoly_max_bits(&self.raw.zpoly[0]).unsigned_abs() }
    }

    /// The degree in each variable; all zero for the zero polynomial.
    pub fn degrees(&self) -> Vec<usize> {
        let mut degrees = vec![0_i64; self.nvars()];
        if !degrees.is_empty() {
            // SAFETY: there is room for every variable.
            unsafe { ffi::fmpq_mpoly_degrees_si(degrees.as_mut_ptr(), &self.raw, self.ring) };
        }
        degrees
            .iter()
            .map(|&degree| degree.max(0) as usize)
            .collect()
    }

    /// Those that occur, ascending.
    pub fn variables(&self) -> Vec<usize> {
        let mut is_used = vec![0; self.nvars()];
        if !is_used.is_empty() {
            // SAFETY: there is room for every variable.
            unsafe { ffi::fmpq_mpoly_used_vars(is_used.as_mut_ptr(), &self.raw, self.ring) };
        }
        (0..is_used.len())
            .filter(|&variable| is_used[variable] != 0)
            .collect()
    }

    pub fn degree(&self, variable: usize) -> usize {
        // SAFETY: the index is in range.
        unsafe {
            ffi::fmpq_mpoly_degree_si(&self.raw, self.index(variable), self.ring).max(0) as usize
        }
    }

    pub fn total_degree(&self) -> usize {
        // Every comparison asks this, and FLINT would unpack a whole term into big integers.
        let terms = &self.raw.zpoly[0];
        let field = self.nvars();
        if terms.length > 0 && terms.bits <= 32 {
            let bits = terms.bits as usize;
            let per_word = 64 / terms.bits as usize;
            // SAFETY: there is a first term, and in a graded order its degree follows its exponents.
            let word = unsafe { *terms.exps.add(field / per_word) };
            return (word >> (field % per_word * bits)) as usize & ((1 << bits) - 1);
        }
        // SAFETY: the polynomial belongs to this ring.
        unsafe { ffi::fmpq_mpoly_total_degree_si(&self.raw, self.ring).max(0) as usize }
    }

    pub fn scale(&self, factor: &Rational) -> Self {
        // SAFETY: both polynomials belong to the ring.
        Self::build(self.nvars(), |out, ring| unsafe {
            ffi::fmpq_mpoly_scalar_mul_fmpq(out, &self.raw, Fmpq::new(factor).raw(), ring);
        })
    }

    pub fn pow(&self, exponent: usize) -> Self {
        Self::build(self.nvars(), |out, ring| {
            // SAFETY: both polynomials belong to the ring.
            let done = unsafe { ffi::fmpq_mpoly_pow_ui(out, &self.raw, exponent as u64, ring) };
            assert!(done != 0, "FLINT could not form a power");
        })
    }

    pub fn derivative(&self, variable: usize) -> Self {
        // SAFETY: the index is in range.
        Self::build(self.nvars(), |out, ring| unsafe {
            ffi::fmpq_mpoly_derivative(out, &self.raw, self.index(variable), ring);
        })
    }

    /// The coefficient of `variable^power`, a polynomial in the other variables.
    pub fn coefficient(&self, variable: usize, power: usize) -> Self {
        let variable = self.index(variable);
        let power = power as u64;
        // SAFETY: both arrays have the stated length of one.
        Self::build(self.nvars(), |out, ring| unsafe {
            ffi::fmpq_mpoly_get_coeff_vars_ui(out, &self.raw, &variable, &power, 1, ring);
        })
    }

    /// Gives one variable a value. The ring stays the same.
    pub fn specialise(&self, variable: usize, value: &Rational) -> Self {
        let variable = self.index(variable);
        let value = Fmpq::new(value);
        Self::build(self.nvars(), |out, ring| {
            // SAFETY: the index is in range.
            let done = unsafe {
                ffi::fmpq_mpoly_evaluate_one_fmpq(out, &self.raw, variable, value.raw(), ring)
            };
            assert!(done != 0, "FLINT could not evaluate a polynomial");
        })
    }

    /// Replaces every variable by its image, a polynomial in `nvars` variables.
    pub fn compose(&self, nvars: usize, images: &[Self]) -> Self {
        assert!(images.len() == self.nvars() && images.iter().all(|image| image.nvars() == nvars));
        if self.is_constant() {
            return Self::constant(nvars, self.content());
        }
        let raw = |image: &Self| std::ptr::from_ref(&image.raw).cast_mut();
        let images: Vec<*mut Raw> = images.iter().map(raw).collect();
        Self::build(nvars, |out, ring| {
            // SAFETY: there is one image for each variable, in the target's ring; FLINT only reads them.
            let done = unsafe {
                ffi::fmpq_mpoly_compose_fmpq_mpoly(out, &self.raw, images.as_ptr(), self.ring, ring)
            };
            assert!(done != 0, "FLINT could not compose polynomials");
        })
    }

    /// The primitive part, with every variable replaced by its image.
    pub fn compose_univariate(&self, images: &[&UPoly]) -> UPoly {
        assert_eq!(images.len(), self.nvars());
        let raw = |image: &&UPoly| std::ptr::from_ref(&image.raw).cast_mut();
        let images: Vec<*mut ffi::fmpz_poly_struct> = images.iter().map(raw).collect();
        let mut result = UPoly::zero();
        // SAFETY: there is one image for each variable, and FLINT only reads them.
        let done = unsafe {
            ffi::fmpz_mpoly_compose_fmpz_poly(
                &mut result.raw,
                &self.raw.zpoly[0],
                images.as_ptr(),
                &self.ring.zctx[0],
            )
        };
        assert!(done != 0, "FLINT could not compose polynomials");
        result
    }

    /// The quotient, if `divisor` is not zero and leaves no remainder.
    pub fn divide(&self, divisor: &Self) -> Option<Self> {
        let mut result = Self::zero(self.nvars_shared_with(divisor));
        // SAFETY: one ring, and the divisor is not zero.
        let exact = !divisor.is_zero()
            && unsafe {
                ffi::fmpq_mpoly_divides(&mut result.raw, &self.raw, &divisor.raw, self.ring) != 0
            };
        exact.then_some(result)
    }

    /// The remainder on division in the order grevlex, by divisors that are not zero.
    pub fn remainder(&self, divisors: &[Self]) -> Self {
        if divisors.is_empty() {
            return self.clone();
        }
        assert!(
            divisors
                .iter()
                .all(|divisor| !divisor.is_zero() && divisor.nvars() == self.nvars())
        );
        let mut quotients = vec![Self::zero(self.nvars()); divisors.len()];
        let mut targets: Vec<*mut Raw> = quotients
            .iter_mut()
            .map(|quotient| &raw mut quotient.raw)
            .collect();
        let sources: Vec<*mut Raw> = divisors
            .iter()
            .map(|divisor| (&raw const divisor.raw).cast_mut())
            .collect();
        Self::build(self.nvars(), |out, ring| {
            // SAFETY: one ring, a distinct quotient for each divisor, and the divisors are only read.
            unsafe {
                ffi::fmpq_mpoly_divrem_ideal(
                    targets.as_mut_ptr(),
                    out,
                    &self.raw,
                    sources.as_ptr(),
                    sources.len() as i64,
                    ring,
                )
            }
        })
    }
}

impl Clone for Poly {
    fn clone(&self) -> Self {
        // SAFETY: one ring.
        Self::build(self.nvars(), |out, ring| unsafe {
            ffi::fmpq_mpoly_set(out, &self.raw, ring)
        })
    }
}

impl Drop for Poly {
    fn drop(&mut self) {
        // SAFETY: the polynomial is initialised in this ring and not used again.
        unsafe { ffi::fmpq_mpoly_clear(&mut self.raw, self.ring) }
    }
}

/// A total order that puts simpler polynomials first.
impl Ord for Poly {
    fn cmp(&self, other: &Self) -> Ordering {
        let size = |poly: &Self| (poly.nvars(), poly.total_degree(), poly.term_count());
        size(self).cmp(&size(other)).then_with(|| {
            // SAFETY: equal sizes imply one ring.
            0.cmp(&unsafe { ffi::fmpq_mpoly_cmp(&self.raw, &other.raw, self.ring) })
        })
    }
}

impl PartialOrd for Poly {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Poly {
    fn eq(&self, other: &Self) -> bool {
        // SAFETY: the rings are compared first.
        self.nvars() == other.nvars()
            && unsafe { ffi::fmpq_mpoly_equal(&self.raw, &other.raw, self.ring) != 0 }
    }
}

impl Eq for Poly {}

impl Neg for &Poly {
    type Output = Poly;

    fn neg(self) -> Poly {
        self.scale(&Rational::from(-1))
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $function:ident) => {
        impl $name<&Poly> for &Poly {
            type Output = Poly;

            fn $method(self, other: &Poly) -> Poly {
                // SAFETY: one ring.
                Poly::build(self.nvars_shared_with(other), |out, ring| unsafe {
                    ffi::$function(out, &self.raw, &other.raw, ring)
                })
            }
        }

        impl $name<&Poly> for Poly {
            type Output = Poly;

            fn $method(self, other: &Poly) -> Poly {
                (&self).$method(other)
            }
        }

        impl $name<Poly> for Poly {
            type Output = Poly;

            fn $method(self, other: Poly) -> Poly {
                (&self).$method(&other)
            }
        }
    };
}

operator!(Add, add, fmpq_mpoly_add);
operator!(Sub, sub, fmpq_mpoly_sub);
operator!(Mul, mul, fmpq_mpoly_mul);
