//! The solver's formulas as people write them. What a user typed is shown as it is.

use super::decimal::{self, DIGITS};
use super::syntax::{self, Level};
use super::{bounds, layout, text};
use crate::lang::value::{DEFAULT_BITS, Formula, Name, RealValue, Shape, Value, fresh_name};
use crate::lang::{Outcome, deeper};
use crate::roots::Real;
use crate::runtime::context::Context;
use std::collections::HashMap;

/// A polynomial of at most this many characters reads better than a name and its definition.
const LONGEST_REPEATED: usize = 32;

#[derive(Clone, Copy, PartialEq)]
pub enum Fidelity {
    /// Every formula pastes back.
    Exact,
    /// Irrational bounds are shown by their digits, and long polynomials by names.
    Readable,
    /// The same, but every long polynomial has a name, of which the legend gives only the size.
    Brief,
}

pub struct Wording {
    fidelity: Fidelity,
    /// The text of each polynomial or matrix that has a name, with that name and the value.
    names: Vec<(String, Name, Value)>,
}

impl Wording {
    pub fn without_names(fidelity: Fidelity) -> Self {
        Self {
            fidelity,
            names: Vec::new(),
        }
    }

    /// For the formulas anywhere in this value.
    pub fn of(cx: &Context, value: &Value, fidelity: Fidelity) -> Outcome<Self> {
        let mut wording = Self::without_names(fidelity);
        if fidelity == Fidelity::Exact {
            return Ok(wording);
        }

        let mut polys = Vec::new();
        collect_polynomials(value, &mut polys);
        let texts = polys.iter().map(|poly| text(cx, poly));
        let texts = texts.collect::<Outcome<Vec<String>>>()?;
        let mut counts: HashMap<&str, usize> = HashMap::new();
        for text in texts.iter().filter(|text| text.len() > LONGEST_REPEATED) {
            *counts.entry(text).or_default() += 1;
        }

        let taken = value.names();
        let least = if fidelity == Fidelity::Brief { 1 } else { 2 };
        for (text, poly) in texts.iter().zip(polys) {
            if counts
                .remove(text.as_str())
                .is_some_and(|count| count >= least)
            {
                let letter = if matches!(poly, Value::List(_)) {
                    'H'
                } else {
                    'P'
                };
                let earlier = wording
                    .names
                    .iter()
                    .filter(|(_, name, _)| name.starts_with(letter));
                let stem = format!("{letter}{}", earlier.count() + 1);
                let name = fresh_name(&stem, |name| taken.contains(name));
                wording.names.push((text.clone(), name, poly));
            }
        }
        Ok(wording)
    }

    pub fn fidelity(&self) -> Fidelity {
        self.fidelity
    }

    /// The definitions of the names, each after a line break.
    pub fn legend(&self, width: usize) -> String {
        let line = |(index, (text, name, value)): (usize, &(String, Name, Value))| {
            let word = if index == 0 { "where" } else { "" };
            let line = match (self.fidelity, value) {
                (Fidelity::Brief, Value::List(rows)) => {
                    format!(
                        "  {word:5} {name}: a matrix of size {0} by {0}",
                        rows.items.len()
                    )
                }
                (Fidelity::Brief, _) => {
                    format!("  {word:5} {name}: {}", layout::description(value))
                }
                _ => layout::hanging(&format!("  {word:5} {name} = "), text, width).join("\n"),
            };
            format!("\n{line}")
        };
        self.names.iter().enumerate().map(line).collect()
    }

    pub fn formula(&self, cx: &Context, formula: &Formula) -> Outcome<String> {
        Ok(syntax::with_symbols(match self.fidelity {
            Fidelity::Exact => self.within(cx, formula, Level::Iff)?,
            _ => self.within(cx, &bounds::narrowed(cx, formula, &[]), Level::Iff)?,
        }))
    }

    /// The name of a polynomial or a matrix, if it has one.
    pub fn name_of(&self, cx: &Context, value: &Value) -> Outcome<Option<&Name>> {
        let text = text(cx, value)?;
        Ok(self
            .names
            .iter()
            .find(|(named, ..)| *named == text)
            .map(|(_, name, _)| name))
    }

    pub fn named(&self) -> impl Iterator<Item = (&Name, &Value)> {
        self.names.iter().map(|(_, name, value)| (name, value))
    }

    fn within(&self, cx: &Context, formula: &Formula, required: Level) -> Outcome<String> {
        if let Some((level, text)) = self.bounds(cx, formula) {
            return Ok(level.placed(text, required));
        }
        let side = |value: &Value| self.side(cx, value, formula.is_computed());
        let part = |operand: &Formula, level| deeper(|| self.within(cx, operand, level));
        syntax::connected(&self.regrouped(cx, formula), required, &side, &part)
    }

    fn bounds(&self, cx: &Context, formula: &Formula) -> Option<(Level, String)> {
        let number = |real: &Real| match (real.as_rational(), self.fidelity) {
            (Some(rational), _) => Some(rational.to_string()),
            (None, Fidelity::Exact) => None,
            (None, Fidelity::Readable | Fidelity::Brief) => {
                let real = RealValue::new(real.clone(), DEFAULT_BITS, None);
                Some(decimal::of_real(&real, DIGITS))
            }
        };
        let name = bounds::variable(formula)?;
        bounds::text(&name, &bounds::line_set(cx, formula)?, &number)
    }

    /// Puts the operands that are conditions on the same variable together, where the first was.
    fn regrouped(&self, cx: &Context, formula: &Formula) -> Formula {
        let (operands, junction): (_, fn(Vec<Formula>) -> Shape) = match formula.shape() {
            Shape::And(operands) => (operands, Shape::And),
            Shape::Or(operands) => (operands, Shape::Or),
            _ => return formula.clone(),
        };

        let mut groups: Vec<Vec<Formula>> = Vec::new();
        let mut places: HashMap<Name, usize> = HashMap::new();
        for operand in operands {
            let place = match bounds::variable(operand) {
                Some(name) => *places.entry(name).or_insert(groups.len()),
                None => groups.len(),
            };
            groups.resize(groups.len().max(place + 1), Vec::new());
            groups[place].push(operand.clone());
        }

        let joined = |group: Vec<Formula>| {
            let whole = Formula::from(junction(group.clone()));
            match group.len() > 1 && self.bounds(cx, &whole).is_some() {
                true => vec![whole],
                false => group,
            }
        };
        junction(groups.into_iter().flat_map(joined).collect()).into()
    }

    fn side(&self, cx: &Context, value: &Value, is_computed: bool) -> Outcome<String> {
        let named = |poly: &Value| -> Outcome<String> {
            let text = syntax::side(cx, poly)?;
            let entry = self
                .names
                .iter()
                .find(|(known, ..)| is_computed && *known == text);
            Ok(entry.map_or(text, |(_, name, _)| name.to_string()))
        };
        match value {
            Value::Root(root) => Ok(syntax::root(&named(&root.poly)?, root)),
            Value::Signature(signature) => {
                let matrices = signature.matrices.iter().map(named);
                Ok(syntax::signature(
                    &matrices.collect::<Outcome<Vec<String>>>()?,
                    signature.measure,
                ))
            }
            _ => named(value),
        }
    }
}

/// Those of the solver's comparisons, but for the ones that become bounds.
fn collect_polynomials(value: &Value, polys: &mut Vec<Value>) {
    let mut collect = |inner: &Value| deeper(|| collect_polynomials(inner, polys));
    match value {
        Value::List(list) => list.items.iter().for_each(collect),
        Value::Record(record) => record.fields.iter().for_each(|(_, field)| collect(field)),
        Value::Formula(formula) => match formula.shape() {
            Shape::Relation(left, _, right) if formula.is_computed() && value.names().len() > 1 => {
                polys.extend([left, right].into_iter().flat_map(|side| match side {
                    Value::Root(root) => vec![root.poly.clone()],
                    Value::Signature(signature) => signature.matrices.clone(),
                    _ => vec![side.clone()],
                }));
            }
            shape => {
                (shape.operands().into_iter()).for_each(|operand| collect(&operand.clone().into()))
            }
        },
        _ => {}
    }
}
