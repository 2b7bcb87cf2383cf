//! Whether this processor has the instructions that FLINT was compiled for.

use crate::lang::{Failure, Outcome};

/// Without this, an older processor would end the solver with an illegal instruction.
pub fn check() -> Outcome<()> {
    let mut needed = env!("RSL_FLINT_NEEDS").split_whitespace();
    match needed.find(|feature| !is_present(feature)) {
        None => Ok(()),
        Some(feature) => Err(Failure::new(format!(
            "this rsl needs the {} instructions, which this processor lacks",
            feature.to_uppercase()
        ))
        .note("build it on this machine, with `make install`")),
    }
}

#[cfg(target_arch = "x86_64")]
fn is_present(feature: &str) -> bool {
    match feature {
        "avx2" => is_x86_feature_detected!("avx2"),
        "fma" => is_x86_feature_detected!("fma"),
        "bmi2" => is_x86_feature_detected!("bmi2"),
        "adx" => is_x86_feature_detected!("adx"),
        _ => true,
    }
}

#[cfg(not(target_arch = "x86_64"))]
fn is_present(_feature: &str) -> bool {
    true
}
