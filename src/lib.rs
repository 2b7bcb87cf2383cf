//! Exact real solutions of polynomial systems.

mod context;
mod error;
mod limits;
mod modular;
mod poly;
mod random;
#[cfg(test)]
mod testing;

// Checkouts share a build folder; reading this makes cargo tell them apart.
const _: Option<&str> = option_env!("RSL_CHECKOUT");
