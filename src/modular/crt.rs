//! Integers from their residues modulo different primes.

use super::Field;
use crate::poly::{CrtTree, residue};
use rug::Integer;

/// Up to so many primes, a plain sum is faster than a tree of products.
const FEW_PRIMES: usize = 24;

pub enum Crt {
    Sum(Cofactors),
    Tree(Box<CrtTree>),
}

pub struct Cofactors {
    /// Each prime, the product of the others, and the prepared inverse of that.
    terms: Vec<(u64, Integer, (u64, u64))>,
    modulus: Integer,
    half: Integer,
}

impl Crt {
    pub fn new(primes: &[u64]) -> Self {
        if primes.len() > FEW_PRIMES {
            return Self::Tree(CrtTree::new(primes).into());
        }
        let modulus: Integer = primes.iter().product();
        let term = |&prime: &u64| {
            let field = Field(prime);
            let cofactor = Integer::from(&modulus / prime);
            let inverse = field.inverse(residue(&cofactor, prime));
            (prime, cofactor, field.prepare(inverse))
        };
        Self::Sum(Cofactors {
            terms: primes.iter().map(term).collect(),
            half: Integer::from(&modulus >> 1),
            modulus,
        })
    }

    /// The integers of least absolute value whose residues `fill` writes, one for each index.
    pub fn combine(
        &self,
        indices: impl Iterator<Item = usize>,
        mut fill: impl FnMut(usize, &mut [u64]),
    ) -> Vec<Integer> {
        let cofactors = match self {
            Self::Sum(cofactors) => cofactors,
            Self::Tree(tree) => return tree.combine(indices, fill),
        };
        let mut residues: Vec<u64> = vec![0; cofactors.terms.len()];
        let mut sum = Integer::new();
        let combined = |index: usize| {
            fill(index, &mut residues);
            cofactors.combine(&residues, &mut sum);
            sum.clone()
        };
        indices.map(combined).collect()
    }
}

impl Cofactors {
    fn combine(&self, residues: &[u64], sum: &mut Integer) {
        *sum *= 0;
        let mut quotient: f64 = 0.5;
        for ((prime, cofactor, inverse), &residue) in self.terms.iter().zip(residues) {
            let weight = Field(*prime).mul_prepared(*inverse, residue);
            *sum += cofactor * weight;
            quotient += weight as f64 / *prime as f64;
        }

        // The quotient is off by at most one, which the comparison mends.
        *sum -= &self.modulus * quotient as u64;
        if sum.cmp_abs(&self.half).is_gt() {
            match sum.is_negative() {
                true => *sum += &self.modulus,
                false => *sum -= &self.modulus,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Rng;
    use crate::poly::is_prime;

    #[test]
    fn integers_come_back_up_to_half_of_the_modulus() {
        let mut rng = Rng::new(5);
        for (count, least) in [(1, 3), (3, 5), (9, 1 << 49), (24, 1 << 61), (25, 1 << 30)] {
            let primes = Vec::from_iter((least..).filter(|&p| is_prime(p)).take(count));
            let half: Integer = primes.iter().product::<Integer>() / 2;
            let mut values = vec![Integer::ZERO, half.clone(), -half.clone(), half.clone() - 1];
            values.extend((0..50).map(|_| &half * Integer::from(rng.word() as i64) / u64::MAX));
            let found = Crt::new(&primes).combine(0..values.len(), |index, residues| {
                for (target, &prime) in residues.iter_mut().zip(&primes) {
                    *target = residue(&values[index], prime);
                }
            });
            assert_eq!(found, values);
        }
    }
}
