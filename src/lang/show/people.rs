//! Values as people read them.

use super::{decimal, each, enclose, studies, text};
use crate::context::Context;
use crate::lang::value::{Name, Record, Value};
use crate::lang::{Outcome, deeper};

/// A list that is longer than this gets a line for each item.
const WIDTH: usize = 100;

pub fn for_people(cx: &Context, value: &Value) -> Outcome<String> {
    let (open, parts, close) = match value {
        Value::Text(text) => return Ok(text.to_string()),
        Value::List(list) => ("[", each(&list.items, |item| inline(cx, item))?, "]"),
        Value::Record(record) => match special(cx, record)? {
            Some(text) => return Ok(text),
            None => ("{", fields(cx, &record.fields)?, "}"),
        },
        _ => return inline(cx, value),
    };
    let length: usize = parts.iter().map(|part| part.len() + 2).sum();
    let has_points = value
        .leaves()
        .iter()
        .any(|leaf| matches!(leaf, Value::Point(_)));
    let tall = has_points || (length > WIDTH && length > 12 * parts.len());
    Ok(enclose(
        open,
        &parts,
        if tall { ",\n " } else { ", " },
        close,
    ))
}

fn inline(cx: &Context, value: &Value) -> Outcome<String> {
    Ok(match value {
        Value::Formula(formula) => text(cx, &formula.settled(cx)?.into())?,
        Value::Real(real) if real.coordinate().is_some() => number(cx, value)?,
        Value::Real(real) => number(cx, value)? + &repeated(real.multiplicity),
        Value::Point(point) => {
            let coordinate =
                |(name, value): &(Name, Value)| Ok(format!("{name} = {}", number(cx, value)?));
            let parts = point
                .coordinates()
                .iter()
                .map(coordinate)
                .collect::<Outcome<Vec<_>>>()?;
            enclose("[", &parts, ", ", "]") + &repeated(point.multiplicity)
        }
        Value::List(list) => enclose("[", &each(&list.items, |item| inline(cx, item))?, ", ", "]"),
        Value::Record(record) => match special(cx, record)? {
            Some(text) => text,
            None => enclose("{", &fields(cx, &record.fields)?, ", ", "}"),
        },
        _ => text(cx, value)?,
    })
}

fn number(cx: &Context, value: &Value) -> Outcome<String> {
    match value {
        Value::Real(real) => Ok(real
            .rational(cx)?
            .map_or_else(|| decimal::expansion(real), |exact| exact.to_string())),
        _ => text(cx, value),
    }
}

fn repeated(multiplicity: Option<usize>) -> String {
    match multiplicity {
        Some(count @ 2..) => format!(" (multiplicity {count})"),
        _ => String::new(),
    }
}

fn fields(cx: &Context, fields: &[(Name, Value)]) -> Outcome<Vec<String>> {
    let field =
        |(name, value): &(Name, Value)| Ok(format!("{name}: {}", deeper(|| inline(cx, value))?));
    fields.iter().map(field).collect()
}

/// The form that belongs to the record's kind, if it has one and its fields fit.
fn special(cx: &Context, record: &Record) -> Outcome<Option<String>> {
    Ok(match record.kind.as_str() {
        "factor" => factorisation(cx, record),
        "complex point" => complex_point(record),
        "disvar" => studies::discriminant_variety(cx, record),
        "classify" => studies::classification(cx, record),
        "complex" => complex(record),
        _ => None,
    })
}

fn factorisation(cx: &Context, record: &Record) -> Option<String> {
    let unit = record.get("unit")?.to_rational()?;
    let mut parts = Vec::new();
    let factors = &record.get("factors")?.to_list().ok()?.items;
    for pair in factors {
        let [factor, exponent] = &pair.to_list().ok()?.items[..] else {
            return None;
        };
        let (base, exponent) = (text(cx, factor).ok()?, exponent.to_integer().ok()?);
        let alone = factors.len() == 1 && unit == 1 && exponent == 1;
        let base = if alone || factor.as_variable().is_some() {
            base
        } else {
            format!("({base})")
        };
        parts.push(if exponent == 1 {
            base
        } else {
            format!("{base}^{exponent}")
        });
    }
    Some(match parts.join("*") {
        product if product.is_empty() => unit.to_string(),
        product if unit == 1 => product,
        product if unit == -1 => format!("-{product}"),
        product => format!("{unit}*{product}"),
    })
}

fn complex_point(record: &Record) -> Option<String> {
    let Value::Record(coords) = record.get("coords")? else {
        return None;
    };
    let coordinate = |(name, value): &(Name, Value)| match value {
        Value::Record(number) => Some(format!("{name} ≈ {}", complex(number)?)),
        _ => None,
    };
    let parts = coords
        .fields
        .iter()
        .map(coordinate)
        .collect::<Option<Vec<_>>>()?;
    let multiplicity = record
        .get("multiplicity")
        .and_then(|count| count.to_integer().ok()?.to_usize());
    Some(enclose("[", &parts, ", ", "]") + &repeated(multiplicity))
}

fn complex(record: &Record) -> Option<String> {
    let part = |name| {
        let end = |end| record.get(name)?.field(end)?.to_rational();
        Some(decimal::common_rounding(&(end("lo")?, end("hi")?)))
    };
    let (re, im) = (part("re")?, part("im")?);
    Some(match (re.as_str(), im.strip_prefix('-')) {
        _ if im == "0" => re,
        ("0", _) => format!("{im}*i"),
        (_, Some(size)) => format!("{re} - {size}*i"),
        (_, None) => format!("{re} + {im}*i"),
    })
}
