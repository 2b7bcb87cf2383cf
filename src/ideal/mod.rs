//! Operations on ideals: elimination, saturation, decomposition and triangular sets.

mod decompose;
pub mod hypersurface;
mod operations;
mod parameters;
#[cfg(test)]
mod tests;
mod triangular;

pub use decompose::{Prime, components, equidimensional, minimal, minimal_primes, radical};
pub use operations::{cofactors, eliminant, eliminate, intersect, quotient, saturate_by_ideal};
pub use parameters::Parametric;
pub use triangular::{TriangularSet, triangular};
