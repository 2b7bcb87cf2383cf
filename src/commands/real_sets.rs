//! Real sets of any dimension.

use super::arguments::{self, BITS};
use super::problem::Problem;
use super::solutions::point_list;
use crate::evidence::Claim;
use crate::lang::Outcome;
use crate::lang::command::{Call, Command, Family, Setting};
use crate::lang::value::Value;
use crate::real::{self, Method};

const METHOD: Setting = Setting::new(
    "method",
    "\"auto\" (the default), \"deformation\" or \"triangular\"",
);
const PROVE: Setting = Setting::certify(Claim::CriticalPoints);

pub const FAMILY: Family = Family {
    title: "Real sets of any dimension",
    commands: &[
        Command {
            name: "points",
            parameters: &["S", "X?"],
            options: &[METHOD, BITS, PROVE],
            help: "Exact sample points of the real solutions of S, which may hold inequalities. \
                   No connected component is left without one.",
            example: "points([x*y = 1, x + y < 3])",
            run: points,
        },
        Command {
            name: "empty",
            parameters: &["S", "X?"],
            options: &[METHOD, PROVE],
            help: "Whether S has no real solution. It stops at the first that it finds.",
            example: "empty([x^2 + y^2 < 1, x*y > 1])",
            run: empty,
        },
    ],
};

fn read(call: &Call) -> Outcome<(Problem, Method)> {
    let methods = [
        ("auto", Method::Auto),
        ("deformation", Method::Deformation),
        ("triangular", Method::Triangular),
    ];
    let method = call.option("method", |value| arguments::choice(value, &methods))?;
    Ok((
        Problem::of(call)?.without_parameters()?.over_rationals()?,
        method.unwrap_or(Method::Auto),
    ))
}

fn points(call: &mut Call) -> Outcome<Value> {
    let ((problem, method), bits) = (read(call)?, arguments::bits(call)?);
    Ok(point_list(
        &problem.ring,
        real::points(&call.cx, &problem.system, method, bits)?,
        bits,
    ))
}

fn empty(call: &mut Call) -> Outcome<Value> {
    let (problem, method) = read(call)?;
    Ok(real::is_empty(&call.cx, &problem.system, method)?.into())
}
