//! Whether a formula holds anywhere, and where.

use super::logic::Translation;
use super::lowering::Lowering;
use crate::context::Context;
use crate::decide;
use crate::lang::value::{
    DEFAULT_BITS, Formula, Name, PointValue, Quantifier, Ring, Shape, Value, fresh_name,
    natural_order,
};
use crate::lang::{Outcome, deeper, show};
use std::collections::HashSet;

pub fn is_satisfiable(cx: &Context, condition: &Value) -> Outcome<bool> {
    let Translation { nvars, formula, .. } = Translation::opened(cx, condition)?;
    Ok(decide::is_satisfiable(cx, nvars, &formula)?)
}

/// A point at which the condition holds, for `unknowns` and its outermost existential variables.
/// The unknowns include its free names.
pub fn witness(
    cx: &Context,
    condition: &Value,
    unknowns: &[Name],
    bits: u64,
) -> Outcome<Option<PointValue>> {
    let translation = Translation::opened(cx, condition)?;
    let Some(point) = decide::witness(cx, translation.nvars, &translation.formula)? else {
        return Ok(None);
    };
    let mut taken: HashSet<Name> = unknowns.iter().cloned().collect();
    let mut chosen = Vec::new();
    for (name, variable) in &translation.chosen {
        let name = match taken.contains(name) {
            true => fresh_name(name, |candidate| {
                taken.contains(candidate)
                    || (translation.chosen.iter()).any(|(own, _)| &**own == candidate)
            }),
            false => name.clone(),
        };
        taken.insert(name.clone());
        chosen.push((name, Some(*variable)));
    }
    chosen.sort_by(|a, b| natural_order(&a.0, &b.0));
    let free = (unknowns.iter()).map(|name| (name.clone(), translation.free.position(name)));
    let (names, variables): (Vec<Name>, Vec<Option<usize>>) = free.chain(chosen).unzip();
    let point = point.projected(cx, &variables)?;
    Ok(Some(PointValue::new(cx, Ring::new(names)?, point, bits)?))
}

/// For a sentence that is false: values of its outermost universal variables that show it.
pub fn counterexample(
    cx: &Context,
    sentence: &Value,
    lowering: &Lowering,
) -> Outcome<Option<String>> {
    let denial = Value::from(sentence.to_formula(cx)?.negated());
    if !denial.names().is_empty() || Translation::opened(cx, &denial)?.chosen.is_empty() {
        return Ok(None);
    }
    let point = witness(cx, &denial, &[], DEFAULT_BITS)?;
    point
        .map(|point| {
            show::for_people(
                cx,
                &lowering.raise(cx, point.into())?,
                show::WIDTH,
                show::Fidelity::Readable,
            )
        })
        .transpose()
}

/// Gives its truth to each formula in which only helper variables are left.
pub fn without_helpers(cx: &Context, value: Value) -> Outcome<Value> {
    match &value {
        Value::Formula(formula) if binds_only_helpers(formula) && value.names().is_empty() => {
            Ok(is_satisfiable(cx, &value)?.into())
        }
        Value::List(list) => {
            let settle = |item: &Value| deeper(|| without_helpers(cx, item.clone()));
            let items = list.items.iter().map(settle).collect::<Outcome<_>>()?;
            Ok(list.with_items(items))
        }
        _ => Ok(value),
    }
}

fn binds_only_helpers(formula: &Formula) -> bool {
    let (mut found, mut pending) = (false, vec![formula]);
    while let Some(formula) = pending.pop() {
        match formula.shape() {
            Shape::Quantified(Quantifier::Helper, ..) => found = true,
            Shape::Quantified(..) => return false,
            _ => {}
        }
        pending.extend(formula.shape().operands());
    }
    found
}
