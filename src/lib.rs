//! Exact real solutions of polynomial systems.

mod cad;
mod context;
mod error;
mod groebner;
mod ideal;
mod limits;
mod modular;
mod parametric;
mod poly;
mod qe;
mod random;
mod real;
mod roots;
mod stability;
#[cfg(test)]
mod testing;
mod zerodim;

// Checkouts share a build folder; reading this makes cargo tell them apart.
const _: Option<&str> = option_env!("RSL_CHECKOUT");
