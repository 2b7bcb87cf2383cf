//! A reduced basis modulo a prime, with its monomials apart from its coefficients.

use super::monomial::Layout;
use crate::modular::Lanes;
use crate::poly::{Coefficients, Poly};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// The monomials of a reduced basis. Its elements ascend; their terms descend.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Shape {
    pub layout: Layout,
    pub polys: Vec<Vec<u64>>,
}

impl Shape {
    pub fn nvars(&self) -> usize {
        self.layout.nvars()
    }

    pub fn exponents(&self, poly: usize) -> Vec<u32> {
        self.layout.unpack(&self.polys[poly])
    }

    pub fn leads(&self) -> Vec<Vec<u32>> {
        self.polys
            .iter()
            .map(|poly| self.layout.unpack(&poly[..self.layout.words]))
            .collect()
    }
}

/// A reduced basis modulo one prime, monic.
#[derive(Serialize, Deserialize)]
pub struct ModularBasis {
    pub prime: u64,
    pub shape: Shape,
    pub coefficients: Vec<Vec<u64>>,
}

impl ModularBasis {
    /// With the residues as integers. Each element is freed as soon as it is converted.
    pub fn into_polys(self) -> Vec<Poly> {
        let Shape { layout, polys } = self.shape;
        let poly = |(monomials, values): (Vec<u64>, Vec<u64>)| {
            layout.poly(Coefficients::Words(values), &monomials)
        };
        polys
            .into_par_iter()
            .zip(self.coefficients)
            .map(poly)
            .collect()
    }

    /// The coefficients, repeated in every lane.
    pub fn spread(&self) -> Vec<Vec<Lanes>> {
        self.coefficients
            .iter()
            .map(|poly| poly.iter().map(|&c| Lanes::splat(c)).collect())
            .collect()
    }
}
