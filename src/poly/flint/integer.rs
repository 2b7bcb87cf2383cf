//! FLINT's integers and rationals, their conversion to rug's, and the number theory on them.

use flint3_sys as ffi;
use gmp_mpfr_sys::gmp;
use rug::{Integer, Rational};
use std::mem::MaybeUninit;

// These are in the library but not in its bindings.
unsafe extern "C" {
    fn fmpz_set_mpz(target: *mut ffi::fmpz, source: *const gmp::mpz_t);
    fn fmpz_get_mpz(target: *mut gmp::mpz_t, source: *const ffi::fmpz);
}

#[repr(transparent)]
#[derive(Default)]
pub(super) struct Fmpz(pub ffi::fmpz);

impl Fmpz {
    pub fn new(value: &Integer) -> Self {
        Caches::free_at_exit();
        let mut result = Self(0);
        // SAFETY: zero is an initialised fmpz, and rug's pointer is valid.
        unsafe { fmpz_set_mpz(&mut result.0, value.as_raw()) };
        result
    }

    pub fn of_word(value: u64) -> Self {
        Caches::free_at_exit();
        let mut result = Self(0);
        // SAFETY: zero is an initialised fmpz.
        unsafe { ffi::fmpz_set_ui(&mut result.0, value) };
        result
    }

    /// # Safety
    /// `source` must point to an initialised fmpz.
    pub unsafe fn copy(source: *const ffi::fmpz) -> Self {
        Caches::free_at_exit();
        let mut result = Self(0);
        // SAFETY: zero is an initialised fmpz, and the caller vouches for `source`.
        unsafe { ffi::fmpz_set(&mut result.0, source) };
        result
    }

    pub fn integer(&self) -> Integer {
        // SAFETY: `self` is initialised.
        unsafe { read_integer(&self.0) }
    }
}

impl Drop for Fmpz {
    fn drop(&mut self) {
        if Fmpq::is_small(self.0) {
            return;
        }
        // SAFETY: the value is initialised and not used again.
        unsafe { ffi::fmpz_clear(&mut self.0) }
    }
}

/// # Safety
/// `source` must point to an initialised fmpz.
pub(super) unsafe fn read_integer(source: *const ffi::fmpz) -> Integer {
    let mut result = Integer::new();
    // SAFETY: the caller keeps the same contract.
    unsafe { assign_integer(&mut result, source) };
    result
}

/// # Safety
/// `source` must point to an initialised fmpz.
pub(super) unsafe fn assign_integer(target: &mut Integer, source: *const ffi::fmpz) {
    // SAFETY: the caller vouches for `source`; `target` is initialised.
    unsafe { fmpz_get_mpz(target.as_raw_mut(), source) };
}

/// Laid out as FLINT's fmpq, and always in lowest terms.
#[repr(C)]
pub(super) struct Fmpq(Fmpz, Fmpz);

impl Fmpq {
    pub fn zero() -> Self {
        Self(Fmpz(0), Fmpz(1))
    }

    pub fn new(value: &Rational) -> Self {
        Self(Fmpz::new(value.numer()), Fmpz::new(value.denom()))
    }

    pub fn rational(&self) -> Rational {
        // SAFETY: FLINT keeps fractions in lowest terms with a positive denominator.
        unsafe { Rational::from_canonical(self.0.integer(), self.1.integer()) }
    }

    /// Whether an fmpz with this word is that number. Any other word stands for a pointer.
    pub fn is_small(word: i64) -> bool {
        word.unsigned_abs() < 1 << 62
    }

    pub fn of_small(value: i64) -> Option<Self> {
        Self::is_small(value).then(|| Self(Fmpz(value), Fmpz(1)))
    }

    /// Of the numerator and the denominator.
    pub fn words(&self) -> [i64; 2] {
        [self.0.0, self.1.0]
    }

    pub fn raw(&self) -> *const ffi::fmpq {
        std::ptr::from_ref(self).cast()
    }

    pub fn raw_mut(&mut self) -> *mut ffi::fmpq {
        std::ptr::from_mut(self).cast()
    }
}

/// FLINT's caches of one thread, which nothing else frees when the thread ends.
struct Caches;

impl Caches {
    fn free_at_exit() {
        thread_local!(static CACHES: Caches = const { Caches });
        // This fails only in a thread that is already ending.
        CACHES.try_with(|_| ()).ok();
    }
}

impl Drop for Caches {
    fn drop(&mut self) {
        // SAFETY: it frees only caches; values that are still alive stay valid.
        unsafe { ffi::flint_cleanup() }
    }
}

/// Runs one of FLINT's `init` functions on fresh memory.
///
/// # Safety
/// `init` must initialise the value, and `T` must be plain data that may move afterwards.
pub(super) unsafe fn initialised<T>(init: impl FnOnce(*mut T)) -> T {
    Caches::free_at_exit();
    let mut value = MaybeUninit::zeroed();
    init(value.as_mut_ptr());
    // SAFETY: the caller vouches for `init`.
    unsafe { value.assume_init() }
}

/// `value` modulo `modulus`, from 0 up.
pub fn residue(value: &Integer, modulus: u64) -> u64 {
    assert!(modulus > 0);
    // SAFETY: rug's pointer is valid and the divisor is not zero.
    unsafe { gmp::mpz_fdiv_ui(value.as_raw(), modulus) }
}

pub fn square_root(value: u64, prime: u64) -> Option<u64> {
    // SAFETY: it takes any word, and a prime modulus. Zero stands for "no root".
    let root = unsafe { ffi::n_sqrtmod(value % prime, prime) };
    (root != 0 || value.is_multiple_of(prime)).then_some(root)
}

pub fn is_prime(candidate: u64) -> bool {
    // SAFETY: defined, and proved right, for every word.
    unsafe { ffi::n_is_prime(candidate) != 0 }
}

/// The fraction of least denominator in the closed interval.
pub fn simplest_between(lo: &Rational, hi: &Rational) -> Rational {
    if *lo <= 0 && *hi >= 0 {
        return Rational::new();
    }
    if *hi < 0 {
        return -simplest_between(&-hi.clone(), &-lo.clone());
    }
    let mut result = Fmpq::zero();
    // SAFETY: all three are initialised and distinct.
    unsafe {
        ffi::fmpq_simplest_between(result.raw_mut(), Fmpq::new(lo).raw(), Fmpq::new(hi).raw())
    };
    result.rational()
}

/// The fraction congruent to `value` whose parts have at most the given numbers of bits.
pub fn reconstruct(
    value: &Integer,
    modulus: &Integer,
    numerator_bits: u32,
    denominator_bits: u32,
) -> Option<Rational> {
    assert!(numerator_bits + denominator_bits + 2 < modulus.significant_bits());
    let bound = |bits: u32| Fmpz::new(&(Integer::from(1) << bits));
    let mut result = Fmpq::zero();
    // SAFETY: the residue is reduced and twice the product of the bounds is below the modulus.
    let found = unsafe {
        ffi::fmpq_reconstruct_fmpz_2(
            result.raw_mut(),
            &Fmpz::new(&value.clone().modulo(modulus)).0,
            &Fmpz::new(modulus).0,
            &bound(numerator_bits).0,
            &bound(denominator_bits).0,
        )
    };
    (found != 0).then(|| result.rational())
}

/// Chinese remaindering for one list of distinct primes, by a product tree.
pub struct CrtTree {
    comb: ffi::fmpz_comb_struct,
    /// FLINT may read them for as long as the tree lives.
    primes: Vec<u64>,
}

// SAFETY: the tree is only read after it is built; scratch space belongs to each call.
unsafe impl Sync for CrtTree {}
// SAFETY: the tree owns its memory.
unsafe impl Send for CrtTree {}

impl CrtTree {
    pub fn new(primes: &[u64]) -> Self {
        assert!(!primes.is_empty());
        let primes = primes.to_vec();
        // SAFETY: the pointer and the length describe `primes`, which outlives the tree.
        let comb = unsafe {
            initialised(|comb| ffi::fmpz_comb_init(comb, primes.as_ptr(), primes.len() as i64))
        };
        Self { comb, primes }
    }

    /// The integers of least absolute value whose residues `fill` writes, one for each index.
    pub fn combine(
        &self,
        indices: impl Iterator<Item = usize>,
        mut fill: impl FnMut(usize, &mut [u64]),
    ) -> Vec<Integer> {
        let mut residues = vec![0; self.primes.len()];
        let mut value = Fmpz::default();
        // SAFETY: the scratch space is made for this tree, and there is a residue for each prime.
        unsafe {
            let mut scratch = initialised(|temp| ffi::fmpz_comb_temp_init(temp, &self.comb));
            let combined = indices.map(|index| {
                fill(index, &mut residues);
                ffi::fmpz_multi_CRT_ui(
                    &mut value.0,
                    residues.as_ptr(),
                    &self.comb,
                    &mut scratch,
                    1,
                );
                value.integer()
            });
            let result = combined.collect();
            ffi::fmpz_comb_temp_clear(&mut scratch);
            result
        }
    }
}

impl Drop for CrtTree {
    fn drop(&mut self) {
        // SAFETY: the tree is initialised and not used again.
        unsafe { ffi::fmpz_comb_clear(&mut self.comb) }
    }
}
