//! Dense polynomials over Z in one variable.

use super::integer::{Fmpq, Fmpz, initialised, read_integer};
use flint3_sys as ffi;
use rug::{Integer, Rational};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::hash::{Hash, Hasher};
use std::ops::{Add, Mul, Sub};

type Raw = ffi::fmpz_poly_struct;

pub struct UPoly {
    pub(super) raw: Raw,
}

// SAFETY: a polynomial owns its memory, and FLINT does not write through a const pointer.
unsafe impl Send for UPoly {}
// SAFETY: as for `Send`.
unsafe impl Sync for UPoly {}

impl UPoly {
    pub fn zero() -> Self {
        // SAFETY: `init` sets every field.
        let raw = unsafe { initialised(|raw| ffi::fmpz_poly_init(raw)) };
        Self { raw }
    }

    fn build(write: impl FnOnce(&mut Raw)) -> Self {
        let mut result = Self::zero();
        write(&mut result.raw);
        result
    }

    /// The minimal polynomial of `2*cos(2*pi/n)`.
    pub fn of_doubled_cosine(n: u32) -> Self {
        // SAFETY: defined for every word.
        Self::build(|out| unsafe { ffi::fmpz_poly_cos_minpoly(out, n.into()) })
    }

    /// From coefficients, the constant one first.
    pub fn new(coefficients: &[Integer]) -> Self {
        Self::build(|out| {
            for (power, coefficient) in coefficients.iter().enumerate().rev() {
                // SAFETY: FLINT grows the polynomial as needed.
                unsafe {
                    ffi::fmpz_poly_set_coeff_fmpz(out, power as i64, &Fmpz::new(coefficient).0)
                };
            }
        })
    }

    pub fn small(coefficients: &[i64]) -> Self {
        Self::new(
            &coefficients
                .iter()
                .map(|&c| c.into())
                .collect::<Vec<Integer>>(),
        )
    }

    /// The number of coefficients, up to the last that is not zero.
    pub fn length(&self) -> usize {
        self.raw.length as usize
    }

    pub fn is_zero(&self) -> bool {
        self.length() == 0
    }

    pub fn degree(&self) -> usize {
        self.length().saturating_sub(1)
    }

    pub fn coefficient(&self, power: usize) -> Integer {
        if power >= self.length() {
            return Integer::new();
        }
        // SAFETY: the index is below the length.
        unsafe { read_integer(self.raw.coeffs.add(power)) }
    }

    pub fn coefficients(&self) -> Vec<Integer> {
        (0..self.length())
            .map(|power| self.coefficient(power))
            .collect()
    }

    pub fn leading(&self) -> Integer {
        self.coefficient(self.degree())
    }

    pub fn residue(&self, power: usize, modulus: u64) -> u64 {
        assert!(power < self.length() && modulus > 0);
        // SAFETY: the index is below the length and the divisor is not zero.
        unsafe { ffi::fmpz_fdiv_ui(self.raw.coeffs.add(power), modulus) }
    }

    /// The distinct roots modulo a prime; none if the prime divides every coefficient.
    pub fn roots_modulo(&self, prime: u64) -> Vec<u64> {
        assert!(super::integer::is_prime(prime));
        // SAFETY: both values are initialised and then cleared. FLINT gets a prime modulus and a
        // polynomial that is not zero, and returns monic linear factors.
        unsafe {
            let mut image = initialised(|image| ffi::nmod_poly_init(image, prime));
            let mut factors = initialised(|factors| ffi::nmod_poly_factor_init(factors));
            ffi::fmpz_poly_get_nmod_poly(&mut image, &self.raw);
            if image.length > 0 {
                ffi::nmod_poly_roots(&mut factors, &image, 0);
            }
            let root =
                |k: usize| (prime - ffi::nmod_poly_get_coeff_ui(factors.p.add(k), 0)) % prime;
            let roots = (0..factors.num as usize).map(root).collect();
            ffi::nmod_poly_factor_clear(&mut factors);
            ffi::nmod_poly_clear(&mut image);
            roots
        }
    }

    /// The most bits in a coefficient.
    pub fn height(&self) -> u64 {
        // SAFETY: the polynomial is initialised.
        unsafe { ffi::fmpz_poly_max_bits(&self.raw).unsigned_abs() }
    }

    pub fn evaluate(&self, point: &Rational) -> Rational {
        let mut value = Fmpq::zero();
        // SAFETY: all three are initialised and distinct.
        unsafe { ffi::fmpz_poly_evaluate_fmpq(value.raw_mut(), &self.raw, Fmpq::new(point).raw()) };
        value.rational()
    }

    pub fn derivative(&self) -> Self {
        // SAFETY: both are initialised.
        Self::build(|out| unsafe { ffi::fmpz_poly_derivative(out, &self.raw) })
    }

    pub fn scale(&self, factor: &Integer) -> Self {
        // SAFETY: all three are initialised.
        Self::build(|out| unsafe {
            ffi::fmpz_poly_scalar_mul_fmpz(out, &self.raw, &Fmpz::new(factor).0)
        })
    }

    /// Divides each coefficient by a number that divides them all.
    pub fn unscale(&self, divisor: &Integer) -> Self {
        assert!(*divisor != 0);
        // SAFETY: the divisor is not zero.
        Self::build(|out| unsafe {
            ffi::fmpz_poly_scalar_divexact_fmpz(out, &self.raw, &Fmpz::new(divisor).0)
        })
    }

    pub fn content(&self) -> Integer {
        let mut content = Fmpz::default();
        // SAFETY: both are initialised.
        unsafe { ffi::fmpz_poly_content(&mut content.0, &self.raw) };
        content.integer()
    }

    /// Without its content, and with a positive leading coefficient.
    pub fn primitive(&self) -> Self {
        // SAFETY: both are initialised.
        Self::build(|out| unsafe { ffi::fmpz_poly_primitive_part(out, &self.raw) })
    }

    /// The polynomial at `x + offset`.
    pub fn shift(&self, offset: &Integer) -> Self {
        // SAFETY: all three are initialised.
        Self::build(|out| unsafe {
            ffi::fmpz_poly_taylor_shift(out, &self.raw, &Fmpz::new(offset).0)
        })
    }

    /// The coefficients in the opposite order.
    pub fn reverse(&self) -> Self {
        // SAFETY: both are initialised.
        Self::build(|out| unsafe { ffi::fmpz_poly_reverse(out, &self.raw, self.raw.length) })
    }

    pub fn gcd(&self, other: &Self) -> Self {
        // SAFETY: all three are initialised.
        Self::build(|out| unsafe { ffi::fmpz_poly_gcd(out, &self.raw, &other.raw) })
    }

    /// The quotient over Z, if `divisor` is not zero and leaves no remainder.
    pub fn divide(&self, divisor: &Self) -> Option<Self> {
        let mut result = Self::zero();
        // SAFETY: the divisor is not zero.
        let exact = !divisor.is_zero()
            && unsafe { ffi::fmpz_poly_divides(&mut result.raw, &self.raw, &divisor.raw) != 0 };
        exact.then_some(result)
    }

    /// The factors that are not constant, irreducible over Q, with multiplicities.
    pub fn factor(&self) -> Vec<(Self, usize)> {
        self.split_by(ffi::fmpz_poly_factor)
    }

    /// Pairwise coprime squarefree factors, with multiplicities.
    pub fn squarefree_factors(&self) -> Vec<(Self, usize)> {
        self.split_by(ffi::fmpz_poly_factor_squarefree)
    }

    pub fn squarefree(&self) -> Self {
        let factors = self.squarefree_factors();
        factors
            .iter()
            .fold(Self::small(&[1]), |product, (factor, _)| &product * factor)
    }

    fn split_by(
        &self,
        method: unsafe extern "C" fn(*mut ffi::fmpz_poly_factor_struct, *const Raw),
    ) -> Vec<(Self, usize)> {
        if self.degree() == 0 {
            return Vec::new();
        }
        // SAFETY: the list is initialised, read below its length, and then cleared.
        unsafe {
            let mut list = initialised(|list| ffi::fmpz_poly_factor_init(list));
            method(&mut list, &self.raw);
            let factors = (0..list.num as usize).map(|i| {
                let factor = Self::build(|out| ffi::fmpz_poly_primitive_part(out, list.p.add(i)));
                (factor, *list.exp.add(i) as usize)
            });
            let factors = factors.collect();
            ffi::fmpz_poly_factor_clear(&mut list);
            factors
        }
    }
}

impl Clone for UPoly {
    fn clone(&self) -> Self {
        // SAFETY: both are initialised.
        Self::build(|out| unsafe { ffi::fmpz_poly_set(out, &self.raw) })
    }
}

impl Drop for UPoly {
    fn drop(&mut self) {
        // SAFETY: the polynomial is initialised and not used again.
        unsafe { ffi::fmpz_poly_clear(&mut self.raw) }
    }
}

impl PartialEq for UPoly {
    fn eq(&self, other: &Self) -> bool {
        // SAFETY: both are initialised.
        unsafe { ffi::fmpz_poly_equal(&self.raw, &other.raw) != 0 }
    }
}

impl Eq for UPoly {}

impl Hash for UPoly {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.coefficients().hash(state);
    }
}

impl std::fmt::Debug for UPoly {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.coefficients().fmt(formatter)
    }
}

impl Serialize for UPoly {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.coefficients().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for UPoly {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self::new(&Vec::<Integer>::deserialize(deserializer)?))
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $function:ident) => {
        impl $name for &UPoly {
            type Output = UPoly;

            fn $method(self, other: &UPoly) -> UPoly {
                // SAFETY: all three are initialised.
                UPoly::build(|out| unsafe { ffi::$function(out, &self.raw, &other.raw) })
            }
        }
    };
}

operator!(Add, add, fmpz_poly_add);
operator!(Sub, sub, fmpz_poly_sub);
operator!(Mul, mul, fmpz_poly_mul);
