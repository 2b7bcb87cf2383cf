//! `solve`, `rur` and `hermite` over the field of the parameters.

use super::problem::Problem;
use super::{arguments, cases, logic};
use crate::cad;
use crate::context::Context;
use crate::ideal::hypersurface::Ratio;
use crate::lang::eval::command::{Argument, Call};
use crate::lang::value::substitute::Substitution;
use crate::lang::value::{Formula, Fraction, Name, Record, RecordKind, Ring, Signature, Value};
use crate::lang::{Failure, Outcome, show};
use crate::parametric::{self, GenericRur, Matrix};
use crate::poly::{Poly, Relation, System};
use crate::union::Union;

fn export(parameters: &Ring, ratio: &Ratio) -> Value {
    let Ratio {
        numerator,
        denominator,
    } = ratio.clone();
    Value::from(Fraction {
        ring: parameters.clone(),
        numerator,
        denominator: Some(denominator).filter(|own| !own.is_constant()),
    })
}

/// The ring must be in natural order.
pub fn export_matrix(parameters: &Ring, matrix: &Matrix) -> Value {
    let entries: Vec<Value> = matrix
        .entries
        .iter()
        .map(|own| export(parameters, own))
        .collect();
    Value::list(matrix.rows(&entries).into_iter().map(Value::list))
}

/// The unknowns, the parameters, and those after the variable of a RUR.
fn rings(ring: &Ring, unknowns: usize) -> Outcome<[Ring; 3]> {
    let (own, parameters) = ring.split_at(unknowns);
    let line = [&[show::rur_variable(ring)], parameters].concat();
    Ok([
        Ring::new(own.to_vec())?,
        Ring::new(parameters.to_vec())?,
        Ring::new(line)?,
    ])
}

fn rur_record(unknowns: &Ring, line: &Ring, rur: &GenericRur) -> Value {
    let coords = unknowns
        .iter()
        .cloned()
        .zip(line.export_all(rur.coords.clone()));
    let den = match rur.f.is_constant() {
        true => rur.f.clone(),
        false => rur.f.derivative(0),
    };
    let fields = [
        ("form", unknowns.export(rur.form.clone())),
        ("f", line.export(rur.f.clone())),
        ("den", line.export(den)),
        ("coords", Value::record(coords)),
    ];
    let weights = rur.weights.clone().map(|own| ("weights", line.export(own)));
    Value::record_of(RecordKind::Rur, fields.into_iter().chain(weights))
}

pub fn rur(cx: &Context, problem: &Problem) -> Outcome<Value> {
    problem.require_an_unknown()?;
    problem.equations()?;
    let [unknowns, _, line] = rings(&problem.ring, problem.unknowns)?;
    let found = parametric::generic_rur(cx, &problem.system, problem.unknowns)?;
    Ok(rur_record(&unknowns, &line, &found))
}

pub fn hermite(cx: &Context, problem: &Problem, h: &Poly) -> Outcome<Value> {
    problem.require_an_unknown()?;
    let mut system = System::of_equations(problem.ring.len(), problem.equations()?.to_vec());
    system.equations.retain(|own| !own.is_zero());
    let [_, parameters, _] = rings(&problem.ring, problem.unknowns)?;
    let found = parametric::hermite(cx, &system, problem.unknowns, h)?;
    let matrices = vec![export_matrix(&parameters, &found)];
    let fields = [
        ("matrix", matrices[0].clone()),
        ("rank", found.rank(cx, parameters.len())?.into()),
        ("signature", Signature { matrices }.into_value(cx)?),
    ];
    Ok(Value::record(fields))
}

pub fn solve(call: &Call, problem: &Problem<Union>) -> Outcome<Value> {
    problem.require_an_unknown()?;
    if call.flag("complex")? {
        return Err(Failure::new("`complex` needs a value for every parameter")
            .note("the generic solution gives the complex solutions too, at the complex roots"));
    }
    let stated = Formula::all(cases::requirements(call.value(0))?);
    let sizes = (problem.unknowns, arguments::bits(call)?);
    solution(
        &call.cx,
        &problem.ring,
        &problem.system,
        stated.into(),
        sizes,
    )
}

/// `stated` is the system as a value, which `subs` takes up again.
fn solution(
    cx: &Context,
    ring: &Ring,
    union: &Union,
    stated: Value,
    (count, bits): (usize, u64),
) -> Outcome<Value> {
    let Some(system) = union.to_system(cx, None)? else {
        return Err(
            Failure::new("with parameters, `solve` takes no `or` between inequalities")
                .note("solve each case alone; `classify` counts the solutions of all together"),
        );
    };
    let [unknowns, parameters, line] = rings(ring, count)?;
    let rur = parametric::generic_rur(cx, &system, count)?;
    let provided = logic::export(&line, &rur.provided(cx, &system, count)?);
    let ordered = system
        .inequalities
        .iter()
        .filter(|c| c.relation != Relation::NE);
    let ordered = cad::Formula::all(ordered.map(|c| cad::Formula::sign(&c.poly, c.relation)));
    let mut fields = vec![("count", rur.f.degree(0).into())];
    if let Some(found) = rur.radicals() {
        let each = |ratios: &[Ratio]| {
            let values = ratios.iter().map(|own| export(&parameters, own));
            Value::record(unknowns.iter().cloned().zip(values))
        };
        fields.push(("coords", each(&found.centres)));
        if !found.offsets.is_empty() {
            fields.push(("offsets", each(&found.offsets)));
            fields.push(("radicand", parameters.export(found.radicand)));
        }
    }
    fields.extend([
        ("provided", provided.into()),
        ("subject_to", logic::export(ring, &ordered).into()),
        ("rur", rur_record(&unknowns, &line, &rur)),
        ("variable", Value::variable(line[0].clone())),
        ("system", stated),
        (
            "unknowns",
            Value::list(unknowns.iter().cloned().map(Value::variable)),
        ),
        ("bits", (bits as usize).into()),
    ]);
    Ok(Value::record_of(RecordKind::GenericSolution, fields))
}

/// Solves the system again, so the result is right at special values too.
pub fn specialised(
    call: &mut Call,
    record: &Record,
    substitution: &Substitution,
) -> Outcome<Value> {
    let (Some(system), Some(unknowns)) = (record.get("system"), record.get("unknowns")) else {
        return Err(Failure::new(
            "a solution has the fields system and unknowns",
        ));
    };
    let unknowns: Vec<Name> = arguments::variables(unknowns)?;
    if let Some(name) = unknowns
        .iter()
        .find(|name| substitution.image(name).is_some())
    {
        return Err(Failure::new(format!(
            "`{name}` is an unknown of this solution, and no parameter"
        )));
    }
    let span = call.arguments[0].span;
    let argument = |value: Value| Argument { value, span };
    let unknowns = Value::list(unknowns.into_iter().map(Value::variable));
    call.arguments = [substitution.apply(system)?, unknowns].map(argument).into();
    call.options = Vec::from_iter(
        record
            .get("bits")
            .map(|own| ("bits".into(), argument(own.clone()))),
    );
    super::solve::solve(call)
}
