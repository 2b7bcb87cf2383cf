//! Indices and fields, and indexed names such as `x[1]`.

use super::Interpreter;
use crate::lang::syntax::{Expr, Node, foreign};
use crate::lang::value::{List, Value};
use crate::lang::{Failure, Outcome, Span, fail};

/// Those that other programs apply to an integer in square brackets.
const FUNCTIONS: [&str; 9] = [
    "sqrt", "cbrt", "abs", "sin", "cos", "tan", "exp", "log", "rational",
];

impl Interpreter {
    pub(super) fn field(&mut self, base: &Expr, name: &str) -> Outcome<Value> {
        let owner = self.evaluate(base)?;
        self.any_field(&owner, name)?
            .map_or_else(|| field(&owner, name), Ok)
    }

    fn any_field(&self, owner: &Value, name: &str) -> Outcome<Option<Value>> {
        match owner.field(name) {
            None => (self.deferred_field)(&self.cx, owner, name),
            stored => Ok(stored),
        }
    }

    pub(super) fn index(&mut self, base: &Expr, indices: &[Expr]) -> Outcome<Value> {
        let outcome = match &*base.node {
            // `Sqrt[2]` would be an indexed name.
            Node::Name(head)
                if !self.suspicions.is_reading_values
                    && self.lookup(head).is_none()
                    && FUNCTIONS.contains(&&*head.to_lowercase()) =>
            {
                fail(format!(
                    "`{head}[...]` is no call: a function takes parentheses"
                ))
            }
            _ => self.index_into(base, indices),
        };
        match &*base.node {
            Node::Name(head) if outcome.is_err() && self.lookup(head).is_none() => {
                outcome.map_err(|failure| self.as_foreign_call(head, base.span).unwrap_or(failure))
            }
            _ => outcome,
        }
    }

    /// Mathematica writes its calls with square brackets.
    fn as_foreign_call(&self, head: &str, span: Span) -> Option<Failure> {
        let form = match foreign::form_of(head) {
            Some(form) => form.to_owned(),
            None => format!(
                "the command is {}",
                self.command(&head.to_lowercase())?.signature()
            ),
        };
        let fault = format!("`{head}[...]` is no call: square brackets hold integer indices");
        Some(Failure::new(fault).note(form).at(span))
    }

    fn index_into(&mut self, base: &Expr, indices: &[Expr]) -> Outcome<Value> {
        if indices.is_empty() {
            return fail("an index is missing between the brackets");
        }
        let container = match &*base.node {
            // The stem of an indexed name is not itself in use.
            Node::Name(stem) if self.lookup(stem).is_none() || self.constant(stem).is_some() => {
                Value::variable(stem.clone())
            }
            Node::Field(owner, stem) => {
                let owner = self.evaluate(owner)?;
                match self.any_field(&owner, stem)? {
                    Some(value) => value,
                    None => return field(&owner, &self.indexed_name(stem, indices)?),
                }
            }
            _ => self.evaluate(base)?,
        };

        if let Some(stem) = container.as_variable() {
            let name = self.indexed_name(&stem, indices)?;
            return Ok(Value::variable(self.note_indeterminate(&name)));
        }
        indices.iter().try_fold(container, |container, index| {
            self.evaluate_as(index, |this, index| {
                let named = match &index {
                    Value::Text(name) => this.any_field(&container, name)?,
                    _ => None,
                };
                named.map_or_else(|| element(&container, &index), Ok)
            })
        })
    }

    fn indexed_name(&mut self, stem: &str, indices: &[Expr]) -> Outcome<String> {
        let mut numbers = Vec::new();
        for index in indices {
            let number = self.evaluate_as(index, |_, value| {
                let note = format!(
                    "`{stem}` is not bound to a list, so with an integer index it is a variable"
                );
                value.to_integer().map_err(|failure| failure.note(note))
            })?;
            numbers.push(number.to_string());
        }
        Ok(format!("{stem}[{}]", numbers.join(",")))
    }
}

fn element(container: &Value, index: &Value) -> Outcome<Value> {
    match (container, index) {
        (Value::List(list), Value::List(positions)) => {
            let items = positions.items.iter().map(|position| item(list, position));
            Ok(list.with_items(items.collect::<Outcome<_>>()?))
        }
        (Value::List(list), _) => item(list, index),
        (Value::Record(_) | Value::Point(_), Value::Text(name)) => field(container, name),
        (Value::Record(_) | Value::Point(_), _) => match index.as_variable() {
            Some(name) => field(container, &name),
            None => Err(index.mismatch("the name of a field as the index")),
        },
        _ => fail(format!("{} takes no index", container.kind())),
    }
}

fn item(list: &List, position: &Value) -> Outcome<Value> {
    let position = position
        .to_integer()
        .map_err(|_| position.mismatch("an integer index"))?;
    let length = list.items.len();
    let offset = match position < 0 {
        true => position.clone() + length,
        false => position.clone() - 1_u32,
    };
    let found = offset.to_usize().and_then(|offset| list.items.get(offset));
    found.cloned().ok_or_else(|| {
        Failure::new(format!(
            "index {position} is out of range for a list of length {length}"
        ))
        .note("the first item has index 1, and the last -1")
    })
}

pub fn field(owner: &Value, name: &str) -> Outcome<Value> {
    owner.field(name).ok_or_else(|| {
        let failure = Failure::new(format!("{} has no field `{name}`", owner.kind()));
        let names = owner.field_names();
        match names.is_empty() {
            true => failure,
            false => failure
                .suggest(name, names.iter().map(|name| &**name))
                .note(format!("its fields are {}", names.join(", "))),
        }
    })
}
