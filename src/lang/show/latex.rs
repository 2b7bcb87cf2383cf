//! Values in LaTeX, for math mode.

use super::syntax::{Level, integral_parts};
use super::{approximate, enclose};
use crate::context::Context;
use crate::formats::latex as tex;
use crate::lang::value::{Formula, Fraction, Name, Quantifier, RealValue, Record, Shape, Value};
use crate::lang::{Outcome, deeper};
use crate::poly::Poly;

pub fn latex(cx: &Context, value: &Value) -> Outcome<String> {
    Ok(match value {
        Value::Boolean(truth) => format!("\\mathrm{{{truth}}}"),
        Value::Number(number) => tex::number(number),
        Value::Text(text) => tex::text(text),
        Value::Fraction(own) => fraction(own),
        Value::Real(real) => match real.rational(cx)? {
            Some(number) => tex::number(&number),
            None => tex::decimal(&approximate(&real.bounds)),
        },
        Value::Root(own) => root(&latex(cx, &own.poly)?, &own.variable, own.index),
        Value::Signature(own) => enclose(
            "\\operatorname{signature}\\left(",
            &each(cx, &own.matrices)?,
            ", ",
            "\\right)",
        ),
        Value::Point(point) => fields(cx, &point.coordinates(), "\\left(", "\\right)")?,
        Value::Formula(own) => formula(cx, &own.settled(cx)?, Level::Iff)?,
        Value::List(list) => match matrix(&list.items) {
            Some(rows) => {
                let rows = rows.iter().map(|row| Ok(each(cx, row)?.join(" & ")));
                let rows = rows.collect::<Outcome<Vec<_>>>()?;
                enclose("\\begin{pmatrix} ", &rows, " \\\\ ", " \\end{pmatrix}")
            }
            None => enclose("\\left[", &each(cx, &list.items)?, ",\\ ", "\\right]"),
        },
        Value::Record(record) => match factorisation(record) {
            Some(product) => product,
            None => fields(cx, &record.fields, "\\left\\{", "\\right\\}")?,
        },
        Value::Nothing | Value::Function(_) => return Err(value.mismatch("a mathematical value")),
    })
}

fn each(cx: &Context, items: &[Value]) -> Outcome<Vec<String>> {
    deeper(|| items.iter().map(|item| latex(cx, item)).collect())
}

fn fields(cx: &Context, fields: &[(Name, Value)], open: &str, close: &str) -> Outcome<String> {
    let field = |(name, value): &(Name, Value)| {
        let value = RealValue::simplify(cx, value.clone())?;
        let sign = if matches!(value, Value::Real(_)) {
            "\\approx"
        } else {
            "="
        };
        let text = deeper(|| latex(cx, &value))?;
        Ok(format!("{} {sign} {text}", tex::name(name)))
    };
    let fields = fields.iter().map(field).collect::<Outcome<Vec<_>>>()?;
    Ok(enclose(open, &fields, ",\\ ", close))
}

/// The rows, if the items are lists of one length that hold numbers and polynomials.
fn matrix(items: &[Value]) -> Option<Vec<&[Value]>> {
    let rows = items
        .iter()
        .map(|item| Some(&item.to_list().ok()?.items[..]));
    let rows: Vec<&[Value]> = rows.collect::<Option<_>>()?;
    let width = rows.first()?.len();
    let is_entry = |entry: &Value| entry.is_real() || matches!(entry, Value::Fraction(_));
    let fits = |row: &&[Value]| row.len() == width && row.iter().all(is_entry);
    (width > 0 && rows.iter().all(fits)).then_some(rows)
}

fn fraction(fraction: &Fraction) -> String {
    let text = |poly: &Poly| tex::polynomial(poly, &fraction.ring);
    match integral_parts(fraction) {
        Some((above, below)) => format!("\\frac{{{}}}{{{}}}", text(&above), text(&below)),
        None => text(&fraction.numerator),
    }
}

fn factorisation(record: &Record) -> Option<String> {
    let unit = record
        .get("unit")
        .filter(|_| record.kind == "factor")?
        .to_rational()?;
    let mut parts = Vec::new();
    for pair in &record.get("factors")?.to_list().ok()?.items {
        let [factor @ Value::Fraction(own), exponent] = &pair.to_list().ok()?.items[..] else {
            return None;
        };
        let base = match factor.as_variable() {
            Some(_) => fraction(own),
            None => format!("\\left({}\\right)", fraction(own)),
        };
        parts.push(match exponent.to_integer().ok()? {
            exponent if exponent == 1 => base,
            exponent => format!("{base}^{{{exponent}}}"),
        });
    }
    Some(match parts.join(" ") {
        product if product.is_empty() => tex::number(&unit),
        product if unit == 1 => product,
        product if unit == -1 => format!("-{product}"),
        product => format!("{} {product}", tex::number(&unit)),
    })
}

fn root(poly: &str, variable: &str, index: usize) -> String {
    let variable = tex::name(variable);
    format!("\\operatorname{{root}}\\left({poly}, {variable}, {index}\\right)")
}

/// A formula is exact, so a real in it is not rounded.
fn side(cx: &Context, value: &Value) -> Outcome<String> {
    match RealValue::simplify(cx, value.clone())? {
        Value::Real(real) => {
            let (poly, index) = real.exact(cx)?.definition();
            let poly = tex::polynomial(&Poly::from_univariate(1, 0, &poly), &["x"]);
            Ok(root(&poly, "x", index))
        }
        other => latex(cx, &other),
    }
}

/// In parentheses if it binds more loosely than its place requires.
fn formula(cx: &Context, own: &Formula, required: Level) -> Outcome<String> {
    let join = |word: &str, level| -> Outcome<String> {
        let operands = own.shape().operands().into_iter();
        let parts = operands.map(|operand| deeper(|| formula(cx, operand, level)));
        Ok(parts.collect::<Outcome<Vec<_>>>()?.join(word))
    };
    let (level, text) = match own.shape() {
        Shape::Constant(truth) => (Level::Atom, latex(cx, &(*truth).into())?),
        Shape::Relation(left, relation, right) => {
            let (left, right) = (side(cx, left)?, side(cx, right)?);
            (
                Level::Atom,
                format!("{left} {} {right}", tex::relation(*relation)),
            )
        }
        Shape::Not(_) => (
            Level::Atom,
            format!("\\lnot \\left({}\\right)", join("", Level::Iff)?),
        ),
        // Readers of a paper do not all agree that `and` binds more tightly than `or`.
        Shape::And(_) => (Level::And, join(" \\land ", Level::Atom)?),
        Shape::Or(_) => (Level::Or, join(" \\lor ", Level::Atom)?),
        Shape::Implies(..) => (Level::Implies, join(" \\Rightarrow ", Level::Or)?),
        Shape::Iff(..) => (Level::Iff, join(" \\Leftrightarrow ", Level::Or)?),
        Shape::Quantified(quantifier, names, _) => {
            let symbol = match quantifier {
                Quantifier::Forall => "\\forall",
                Quantifier::Exists | Quantifier::Helper => "\\exists",
            };
            let names: Vec<String> = names.iter().map(|name| tex::name(name)).collect();
            let body = join("", Level::Iff)?;
            (
                Level::Iff,
                format!("{symbol} {} \\colon {body}", names.join(", ")),
            )
        }
    };
    Ok(match level < required {
        true => format!("\\left({text}\\right)"),
        false => text,
    })
}
