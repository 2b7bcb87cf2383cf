//! What a statement that is not followed may do to the names.

use super::Reader;
use crate::formats::fault::fault;
use crate::formats::systems::Format;
use crate::formats::systems::tokens::{Kind, Token, inside};

impl Reader {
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
                    operator.is_any(&["cat", "+", "-", "*"]) && sign.is_any(&[":=", "="])
                }
                _ => false,
            };
            let before = &tokens[index.saturating_sub(2)..index];
            let is_passed = before.last().is_some_and(|last| last.is("~"))
                || before
                    .first()
                    .is_some_and(|first| first.is_any(&["AppendTo", "PrependTo"]));
            if is_assigned || is_passed {
                let message = format!(
                    "`{}` is changed here, and `read` runs no functions or loops",
                    token.text
                );
                self.scope
                    .bindings
                    .insert(token.text.to_string(), fault(token.at.clone(), message));
            }
        }
    }
}
