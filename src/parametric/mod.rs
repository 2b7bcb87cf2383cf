//! Systems with parameters (Lazard, Rouillier 2004). The unknowns come first in the ring.

mod classify;
mod general;
mod square;
#[cfg(test)]
mod tests;

pub use classify::classify;

use crate::context::Context;
use crate::error::Result;
use crate::ideal::Prime;
use crate::poly::{Condition, Poly, Relation, System};

/// The pieces of a discriminant variety by origin, as primes in the ring of the parameters.
#[derive(Default)]
pub struct Parts {
    pub infinity: Vec<Prime>,
    pub critical: Vec<Prime>,
    pub inequations: Vec<Prime>,
    pub singular: Vec<Prime>,
    pub small_dimension: Vec<Prime>,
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
    let (parts, image, minimal) = match square::core(cx, system, unknowns, minimal)? {
        Some((parts, minimal)) => (parts, vec![Prime::new(parameters, Vec::new())], minimal),
        None => {
            let (parts, image) = general::by_decomposition(cx, system, unknowns)?;
            (parts, image, true)
        }
    };
    let all = [
        &parts.infinity,
        &parts.critical,
        &parts.inequations,
        &parts.singular,
        &parts.small_dimension,
    ];
    let components = crate::ideal::minimal(cx, all.into_iter().flatten().cloned().collect())?;
    Ok(DiscriminantVariety {
        parts,
        components,
        image,
        minimal,
    })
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
