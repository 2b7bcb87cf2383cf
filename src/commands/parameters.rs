//! Systems with parameters.

use crate::base::evidence::Claim;
use crate::bridge::lowering::{Lowering, Parameters};
use crate::bridge::problem::Problem;
use crate::ideal::Prime;
use crate::lang::eval::command::{Call, Command, Family, Setting};
use crate::lang::value::{RecordKind, Ring, Value};
use crate::lang::{Failure, Outcome};
use crate::union::Union;

const PROVE: Setting = Setting::certify(Claim::Counts);

pub const FAMILY: Family = Family {
    title: "Parameters",
    commands: &[
        Command {
            name: "disvar",
            parameters: &["S", "X"],
            options: &[
                Setting::new(
                    "minimal",
                    "false allows a larger variety, if that is found sooner",
                ),
                PROVE,
            ],
            help: "The minimal discriminant variety: off it, the solutions in the unknowns X neither meet, escape nor \
                   cross an inequality as the other names vary. It has hypersurfaces, components, minimal and parts.",
            example: "disvar([a*x^2 + b*x + c], [x])",
            run: disvar,
        },
        Command {
            name: "classify",
            parameters: &["S", "X"],
            options: &[
                Setting::new(
                    "cells",
                    "true samples each connected region at once, whatever that costs; false never tries",
                ),
                Setting::new(
                    "complete",
                    "true leaves nothing undecided, whatever that costs",
                ),
                PROVE,
            ],
            help: "The number of real solutions in the unknowns X, for all values of the other names. It has regions \
                   with a formula for each number, undecided for what they leave out, boundary and cells.",
            example: "classify([x^3 + p*x + q], [x])",
            run: super::classify::classify,
        },
    ],
};

/// The problem, and the ring of its parameters.
fn read(call: &Call) -> Outcome<(Problem<Union>, Ring)> {
    let problem = Problem::<Union>::of(call)?.over_rationals()?;
    if problem.parameters().is_empty() {
        return Err(needs_a_parameter(call.command.name));
    }
    let parameters = Ring::new(problem.parameters().to_vec())?;
    Ok((problem, parameters))
}

fn disvar(call: &mut Call) -> Outcome<Value> {
    // The conjugates of a radical add walls of their own.
    let is_faithful = Lowering::of_system(call, Parameters::Defined)?.conjugates() == Some(1);
    let (problem, ring) = read(call)?;
    let minimal = call.switch("minimal")?.unwrap_or(true);
    let variety = problem
        .system
        .discriminant_variety(&call.cx, problem.unknowns, minimal)?;

    let ideals = |primes: &[Prime]| {
        Value::list(
            primes
                .iter()
                .map(|prime| Value::list(ring.export_all(prime.basis.clone()))),
        )
    };
    let parts = [
        ("infinity", &variety.parts.infinity),
        ("critical", &variety.parts.critical),
        ("inequations", &variety.parts.inequations),
        ("singular", &variety.parts.singular),
        ("small_dimension", &variety.parts.small_dimension),
    ];
    let fields = [
        (
            "hypersurfaces",
            Value::list(ring.export_all(variety.hypersurfaces())),
        ),
        ("components", ideals(&variety.components)),
        ("minimal", (variety.minimal && is_faithful).into()),
        (
            "parts",
            Value::record(parts.map(|(name, primes)| (name, ideals(primes)))),
        ),
    ];
    Ok(Value::record_of(RecordKind::DiscriminantVariety, fields))
}

pub fn needs_a_parameter(command: &str) -> Failure {
    Failure::new(format!(
        "`{command}` needs a parameter: a name that is not among the unknowns"
    ))
    .note("`solve` and `count` take a system without parameters")
}
