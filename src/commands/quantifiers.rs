//! Cylindrical decompositions and quantifier elimination.

use super::description;
use crate::base::evidence::{Claim, Evidence};
use crate::bridge::logic::{self, Translation};
use crate::bridge::lowering::Lowering;
use crate::bridge::problem::Problem;
use crate::bridge::{arguments, decision};
use crate::lang::Outcome;
use crate::lang::eval::command::{Call, Command, Family, Setting};
use crate::lang::value::{DEFAULT_BITS, Formula, PointValue, Ring, Value};
use crate::{cad, qe};
use rayon::prelude::*;

const PROVE: Setting = Setting::certify(Claim::EverySystem);

pub const FAMILY: Family = Family {
    title: "Quantifier elimination",
    commands: &[
        Command {
            name: "qe",
            parameters: &["formula"],
            options: &[
                Setting::new(
                    "method",
                    "\"auto\" (the default), \"cad\", \"covering\", \"substitution\", \"cases\" or \"basis\"",
                ),
                PROVE,
            ],
            help: "Removes the quantifiers. The result holds at exactly the same points, and is a \
                   boolean if no variable is free.",
            example: "qe(forall([x], x^2 + b*x + c > 0))",
            run: qe,
        },
        Command {
            name: "vqe",
            parameters: &["formula"],
            options: &[PROVE],
            help: "For forall(X, G = 0 => f <= 0), where G defines a smooth compact set: an equivalent \
                   formula, often far faster than qe. On a hypersurface that is too costly to settle, it keeps the question, which `subs` decides.",
            example: "vqe(forall([c, s], c^2 + s^2 = 1 => a*c + b*s <= 1))",
            run: vqe,
        },
        Command {
            name: "describe",
            parameters: &["formula", "X?"],
            options: &[PROVE],
            help: "An equivalent formula in cylindrical form: bounds on the first variable of X, then on the second in \
                   terms of the first, and so on. Names outside X come before all of them.",
            example: "describe(x^2 + y^2 <= 1 and x + y > 1, [x, y])",
            run: description::describe,
        },
        Command {
            name: "intervals",
            parameters: &["formula"],
            options: &[PROVE],
            help: "The maximal intervals on which a formula in one variable holds, ascending. Each has lower, upper, \
                   lower_closed and upper_closed, and an end may be \"-infinity\" or \"infinity\".",
            example: "intervals(x^3 - 2x > 0)",
            run: description::intervals,
        },
        Command {
            name: "cad",
            parameters: &["polys", "X?"],
            options: &[
                Setting::new("open", "true keeps only the cells of full dimension"),
                PROVE,
            ],
            help: "A cylindrical decomposition on whose cells each polynomial keeps its sign. Each cell has a \
                   sample, dim, signs and formula. The first variable of X is projected first.",
            example: "[c.formula for c in cad([x^2 + y^2 - 1], open: true)]",
            run: |call| decompose(call.in_lowest_terms()),
        },
    ],
};

fn qe(call: &mut Call) -> Outcome<Value> {
    let method = call.option("method", |value| {
        arguments::choice(value, &qe::Method::NAMES)
    })?;
    let method = method.unwrap_or(qe::Method::Auto);
    let (lowering, lowered) = call.read(0, |value| Lowering::of_formula(&call.cx, value))?;
    let translation = call.read(0, |_| Translation::new(&call.cx, &lowered))?;
    let result = translation.export(&qe::qe_by(
        &call.cx,
        translation.nvars,
        &translation.formula,
        method,
    )?);

    if call.interpreter.is_at_prompt() && matches!(result, Value::Boolean(false)) {
        let cx = call.cx.uncertified(Evidence::Unneeded);
        // A limit that this search meets must not cost the answer.
        if let Ok(Some(point)) = decision::counterexample(&cx, call.value(0)) {
            call.cx.notice(&format!("a counterexample is {point}"));
        }
    }
    lowering.raise(&call.cx, result)
}

fn vqe(call: &mut Call) -> Outcome<Value> {
    let cx = &call.cx;
    let translation = call.read(0, |value| {
        let form = "`vqe` takes forall(X, G = 0 => f <= 0) with polynomials, such as c^2 + s^2 = 1 for an angle; `qe` takes any formula";
        Translation::new(cx, value).map_err(|failure| failure.only_note(form))
    })?;
    let found = qe::vqe(cx, translation.nvars, &translation.formula)?;

    let clause = Formula::all([
        translation.export(&found.unsettled).to_formula(cx)?,
        call.value(0).to_formula(cx)?,
    ]);
    Ok(Formula::any([translation.export(&found.formula).to_formula(cx)?, clause]).into())
}

fn decompose(call: &mut Call) -> Outcome<Value> {
    let Problem { ring, .. } = Problem::<Formula>::of(call)?
        .without_parameters()?
        .over_rationals()?;
    let polys: Vec<_> = call.read(0, |value| {
        value
            .leaves()
            .into_iter()
            .map(|poly| arguments::dense(ring.import(poly)?))
            .collect()
    })?;
    let cells = cad::cells(&call.cx, ring.len(), &polys, call.flag("open")?)?;

    let cx = call.cx.quiet();
    let record = |cell: cad::Cell| {
        let fields = [
            (
                "sample",
                PointValue::new(&cx, Ring::clone(&ring), cell.sample, DEFAULT_BITS)?.into(),
            ),
            ("dim", cell.dimension.into()),
            (
                "signs",
                Value::list(cell.signs.iter().map(|&sign| sign as i64)),
            ),
            ("formula", logic::export(&ring, &cell.formula).into()),
        ];
        Ok(Value::record(fields))
    };
    Ok(Value::list(
        cells
            .into_par_iter()
            .map(record)
            .collect::<Outcome<Vec<Value>>>()?,
    ))
}
