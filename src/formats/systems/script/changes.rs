//! What a statement that is not followed may do to the names.

use super::Reader;
use crate::formats::fault::fault;
use crate::formats::systems::Format;
use crate::formats::systems::tokens::{Kind, Token, extent, inside, touch};
use std::collections::HashMap;

/// Maple and Mathematica evaluate a stored value anew when it is used.
#[derive(Default)]
pub struct Dependencies {
    /// For each name, the values that an assignment to it changes.
    waiting: HashMap<String, Vec<String>>,
    /// For each bound name, the values that were built from it.
    built: HashMap<String, Vec<String>>,
}

impl Reader {
    pub(super) fn note_dependencies(&mut self, name: &str, statement: &[Token], value: &[Token]) {
        let format = self.scope.format;
        if !matches!(format, Format::Maple | Format::Mathematica) {
            return;
        }
        let is_delayed = format == Format::Mathematica && statement.iter().any(|own| own.is(":="));
        for token in value
            .iter()
            .filter(|own| own.kind == Kind::Name && !own.is(name))
        {
            let edges = match is_delayed || !self.scope.bindings.contains_key(&*token.text) {
                true => &mut self.dependencies.waiting,
                false => &mut self.dependencies.built,
            };
            edges
                .entry(token.text.to_string())
                .or_default()
                .push(name.into());
        }
    }

    /// The polynomials in which a name was still free when it gets a value are not known any more.
    pub(super) fn forget_dependents(&mut self, name: &str, target: &[Token]) {
        let mut pending = self.dependencies.waiting.remove(name).unwrap_or_default();
        while let Some(own) = pending.pop() {
            if self.assigned.get(&own).is_some_and(|own| own.is_list) {
                continue;
            }
            pending.extend(self.dependencies.built.remove(&own).unwrap_or_default());
            let message = format!("this changes `{own}`, which came before; assign `{name}` first");
            self.scope
                .bindings
                .insert(own, fault(extent(target), message));
        }
    }

    /// Whether the statement takes the values from names: `Clear[a]`, `a := 'a'` or `restart`.
    /// A list stays, since a script may well clean up after solving.
    pub(super) fn clear(&mut self, tokens: &[Token]) -> bool {
        let (first, format) = (&tokens[0], self.scope.format);
        let is_clearing = match (format, tokens) {
            (Format::Mathematica, [_, sign, point]) if sign.is("=") => point.is("."),
            (Format::Mathematica, _) => first.is_any(&["Clear", "ClearAll", "Remove"]),
            (Format::Maple, [_, sign, quote, own, _]) if sign.is(":=") => {
                quote.is("'") && own.is(&first.text)
            }
            (Format::Maple, _) => first.is_any(&["restart", "unassign"]),
            (Format::Matlab | Format::Redlog, _) => first.is("clear"),
            _ => false,
        };
        if !is_clearing {
            return false;
        }
        let is_everything = |own: &Token| own.kind == Kind::Text || own.is("all");
        let names: Vec<String> = match tokens.len() == 1 || tokens.iter().any(is_everything) {
            true => self.scope.bindings.keys().cloned().collect(),
            false => tokens.iter().map(|own| own.text.to_string()).collect(),
        };
        for name in names {
            if !self.assigned.get(&name).is_some_and(|own| own.is_list) {
                self.scope.bindings.remove(&name);
            }
        }
        true
    }

    /// After an assignment to several names at once that is not followed.
    pub(super) fn forget_targets(&mut self, target: &[Token]) {
        for token in target.iter().filter(|token| token.kind == Kind::Name) {
            self.forget(token);
        }
    }

    fn forget(&mut self, name: &Token) {
        let message = format!(
            "`{}` is changed here, and `read` runs no functions or loops",
            name.text
        );
        let failure = fault(name.at.clone(), message);
        self.scope.bindings.insert(name.text.to_string(), failure);
    }

    /// After a statement that is not followed, whatever it may have changed is unknown.
    pub(super) fn forget_changed(&mut self, tokens: &[Token]) {
        let routines = ["proc", "def", "function", "procedure"];
        if tokens.iter().take(3).any(|token| token.is_any(&routines)) {
            return;
        }
        let mut parentheses = 0;
        for (index, token) in tokens.iter().enumerate() {
            parentheses += isize::from(token.is("(")) - isize::from(token.is(")"));
            if token.kind != Kind::Name {
                continue;
            }
            let mut rest = &tokens[index + 1..];
            if rest.first().is_some_and(|open| open.is("[")) {
                let index = inside(&rest[..rest.len().min(64)]);
                rest = rest.get(index.len() + 2..).unwrap_or_default();
            }
            let is_assigned = match rest {
                [sign, ..] if sign.is("=") => {
                    parentheses == 0 && self.scope.format != Format::Maple
                }
                [sign, ..] if sign.is_any(&[":=", "+=", "*="]) => parentheses == 0,
                [dot, method, ..] if dot.is(".") => {
                    method.is_any(&["append", "extend", "insert", "pop", "remove"])
                }
                [operator, sign, ..] => {
                    let steps = operator.is_any(&["+", "-"])
                        && sign.is(&operator.text)
                        && touch(operator, sign);
                    let operators = ["cat", "+", "-", "*", "/", "//", "^", "%", "div", "mod"];
                    steps || (operator.is_any(&operators) && sign.is_any(&[":=", "="]))
                }
                _ => false,
            };
            let before = &tokens[index.saturating_sub(2)..index];
            let is_passed = before.last().is_some_and(|last| last.is("~"))
                || before
                    .first()
                    .is_some_and(|first| first.is_any(&["AppendTo", "PrependTo"]))
                || matches!(&tokens[..index], [.., call, bang, _] if bang.is("!") && call.kind == Kind::Name);
            let is_loop_or_removal = tokens[0].is_any(&["for", "del"])
                && before
                    .last()
                    .is_some_and(|last| last.is_any(&["for", "del"]));
            if is_assigned || is_passed || is_loop_or_removal {
                self.forget(token);
            }
        }
    }
}
