//! Systems with parameters (Lazard, Rouillier 2004). The unknowns come first in the ring.

#[cfg(test)]
mod agreement;
mod classify;
mod general;
mod generic;
mod hermite;
mod linear;
mod overdetermined;
mod regions;
mod related;
mod samples;
mod signs;
mod solution;
mod square;
mod tally;
#[cfg(test)]
mod tests;

pub use classify::{Sampling, boundary, classify};
pub use generic::{is_in_parameters, specialisation_walls};
pub use hermite::{Matrix, hermite};
pub use regions::{Description, Region, Regions, regions};
pub use related::related_rur;
pub use solution::{GenericRur, solved};
pub use tally::Tally;

use crate::base::error::{Error, Result};
use crate::ideal::{self, Prime};
use crate::poly::{Condition, Poly, Relation, System, distinct_factors};
use crate::runtime::context::Context;
use crate::strategy::Route;

/// The pieces of a discriminant variety by origin, as primes in the ring of the parameters.
#[derive(Default)]
pub struct Parts {
    pub infinity: Vec<Prime>,
    pub critical: Vec<Prime>,
    pub inequations: Vec<Prime>,
    pub singular: Vec<Prime>,
    pub small_dimension: Vec<Prime>,
}

impl Parts {
    fn each(&mut self) -> [&mut Vec<Prime>; 5] {
        [
            &mut self.infinity,
            &mut self.critical,
            &mut self.inequations,
            &mut self.singular,
            &mut self.small_dimension,
        ]
    }

    pub fn absorb(&mut self, mut other: Self) {
        for (part, more) in self.each().into_iter().zip(other.each()) {
            part.append(more);
        }
    }

    /// Without the primes whose zeros lie within those of another in the same part.
    pub fn reduced(mut self, cx: &Context) -> Result<Self> {
        for part in self.each() {
            *part = ideal::minimal(cx, std::mem::take(part))?;
        }
        Ok(self)
    }
}

pub struct DiscriminantVariety {
    pub parts: Parts,
    /// The irreducible components of the union.
    pub components: Vec<Prime>,
    /// Those of the closure of the set of parameters with a solution.
    pub image: Vec<Prime>,
    pub minimal: bool,
}

impl DiscriminantVariety {
    pub fn new(cx: &Context, mut parts: Parts, image: Vec<Prime>, minimal: bool) -> Result<Self> {
        let all = parts.each().into_iter().flat_map(|part| part.clone());
        Ok(Self {
            components: ideal::minimal(cx, all.collect())?,
            parts,
            image,
            minimal,
        })
    }

    /// Then almost every fibre is infinite.
    pub fn fills_space(&self) -> bool {
        self.components.iter().any(|prime| prime.basis.is_empty())
    }

    /// Polynomials off whose zeros the solutions form a covering, so that their number is locally
    /// constant. Each component lies on one of them, the smaller ones too, and so does an image
    /// that does not fill the space. Hence every sample off them is generic.
    pub fn boundary(&self) -> Result<Vec<Poly>> {
        if self.fills_space() {
            return Err(Error::InfiniteFibres);
        }
        let primes = self.components.iter().chain(&self.image);
        let least = primes.filter_map(|prime| prime.basis.iter().min());
        Ok(distinct_factors(least))
    }

    pub fn hypersurfaces(&self) -> Vec<Poly> {
        self.components
            .iter()
            .filter(|prime| prime.basis.len() == 1)
            .map(|prime| prime.basis[0].clone())
            .collect()
    }
}

/// Algorithm DISVAR. There must be a parameter. Without `minimal`, a larger variety may come back.
pub fn discriminant_variety(
    cx: &Context,
    system: &System,
    unknowns: usize,
    minimal: bool,
) -> Result<DiscriminantVariety> {
    let parameters = system.nvars - unknowns;
    let mut system = system.clone();
    system
        .inequalities
        .retain(|condition| !is_square_at_least_zero(condition));
    let system = &system;

    let decomposed = |cx: &Context| {
        let (parts, image) = general::by_decomposition(cx, system, unknowns)?;
        DiscriminantVariety::new(cx, parts, image, true)
    };
    match Route::SquareSystem.attempt(cx, |cx| square::core(cx, system, unknowns, minimal)) {
        Ok(Some(square::Core { parts, minimal })) => {
            DiscriminantVariety::new(cx, parts, vec![Prime::new(parameters, Vec::new())], minimal)
        }
        Ok(None) => decomposed(cx),
        // Only a very sparse variety of that degree is within reach.
        Err(Error::Limit(limit)) => Route::SparseVariety
            .attempt(cx, |cx| decomposed(cx).map(Some))?
            .ok_or_else(|| Error::Limit(format!("{limit}. If you expect a result with few terms, start rsl with `--route disvar/sparse`"))),
        Err(error) => Err(error),
    }
}

/// Such an inequality always holds, so its zeros separate nothing.
fn is_square_at_least_zero(condition: &Condition) -> bool {
    let Condition { poly, relation } = Condition::new(&condition.poly, condition.relation);
    relation == Relation::GE
        && poly
            .squarefree_factors()
            .iter()
            .all(|(_, power)| power % 2 == 0)
}
