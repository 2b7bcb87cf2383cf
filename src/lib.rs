//! Exact real solutions of polynomial systems.

mod context;
mod error;
mod groebner;
mod ideal;
mod limits;
mod modular;
mod poly;
mod random;
mod real;
mod roots;
#[cfg(test)]
mod testing;
mod zerodim;

// Checkouts share a build folder; reading this makes cargo tell them apart.
const _: Option<&str> = option_env!("RSL_CHECKOUT");
