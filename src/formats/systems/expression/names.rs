//! What starts with a name: variables, items of lists, and the few calls that are understood.

use super::Parser;
use crate::formats::Node;
use crate::formats::fault::{Cause, Fault, Parsed, fault};
use crate::formats::systems::Format;
use crate::formats::systems::tokens::{Kind, Token};

/// Calls that only gather their arguments.
pub const COLLECTORS: &[&str] = &[
    "ideal",
    "Ideal",
    "PolynomialIdeal",
    "list",
    "List",
    "Sequence",
    "op",
    "Join",
    "And",
    "Flatten",
    "System",
    "Matrix",
];
/// Calls that leave the value of their argument alone.
const IDENTITIES: &[&str] = &[
    "expand",
    "Expand",
    "ExpandAll",
    "Simplify",
    "Factor",
    "Thread",
    "normal",
    "poly",
    "number",
    "QQ",
    "ZZ",
    "Integer",
    "SR",
    "S",
    "sym",
    "big",
];

impl<'p, 'a> Parser<'p, 'a> {
    /// What starts with this name, which has been taken. A declared or bound name is not read as a
    /// collector or a function.
    pub(super) fn named(&mut self, mut name: &'p Token<'a>) -> Parsed<Node> {
        let format = self.scope.format;
        if format == Format::Magma && self.take(&["!"]).is_some() {
            return Ok(self.signed()?.node);
        }
        if format == Format::Magma && self.take(&["."]).is_some() {
            return self.generator();
        }
        // A method or a package's member: R.ideal(...), PolynomialIdeals:-PolynomialIdeal(...).
        if self
            .tokens
            .get(1)
            .is_some_and(|next| next.is_any(COLLECTORS))
            && self.take(&[".", ":-"]).is_some()
        {
            name = self.take(COLLECTORS).unwrap_or(name);
        }
        let open = if format == Format::Mathematica {
            "["
        } else {
            "("
        };
        let opens = self.sees(open) || (format == Format::Magma && self.sees("<"));
        let is_free =
            !self.scope.is_known(&name.text) && !self.scope.bindings.contains_key(&*name.text);
        if is_free && name.is_any(COLLECTORS) && opens {
            // Julia names the ring first: ideal(R, [f, g]).
            if let [_, ring, comma, ..] = self.tokens
                && format == Format::Julia
                && comma.is(",")
                && self.scope.rings.contains_key(&*ring.text)
            {
                self.tokens = &self.tokens[3..];
                return Ok(self.sequence(Some(")"), true)?.node);
            }
            return Ok(self.bracketed(true)?.node);
        }
        // Macaulay2 needs no brackets around an argument.
        if format == Format::Macaulay2 && is_free && name.is("ideal") {
            return Ok(Node::List(self.signed()?.into_items()));
        }
        if is_free
            && self.sees(open)
            && let Some(node) = self.call(name)?
        {
            return Ok(node);
        }
        if let Some(pi) = self.pi(name) {
            return pi;
        }
        match (format, &*name.text) {
            (Format::Mathematica, "True") | (Format::Redlog, "true") | (Format::Qepcad, "TRUE") => {
                return Ok(Node::Truth(true));
            }
            (Format::Mathematica, "False")
            | (Format::Redlog, "false")
            | (Format::Qepcad, "FALSE") => {
                return Ok(Node::Truth(false));
            }
            _ => {}
        }
        let is_identity = name.is_any(IDENTITIES) && (!name.is("S") || format == Format::Sympy);
        if is_free && is_identity && self.take(&[open]).is_some() {
            let close = if open == "[" { "]" } else { ")" };
            return Ok(self.sequence(Some(close), false)?.node);
        }
        if format == Format::Mathematica && name.is("Subscript") {
            return self.subscript(name);
        }
        if self.sees("[") && self.scope.bindings.contains_key(&*name.text) {
            return self.item(name);
        }
        let mut full = name.text.to_string();
        while self.sees("[") || (format == Format::Singular && self.sees("(")) {
            let Some(indices) = self.indices() else {
                return self.unknown_call(name);
            };
            full += &format!("[{indices}]");
        }
        let is_function = format == Format::Mathematica
            && full.len() > name.text.len()
            && name.text.len() > 2
            && full.starts_with(char::is_uppercase);
        let is_free = !self.scope.is_known(&name.text);
        let is_factor = match format {
            Format::Mathematica | Format::Qepcad => true,
            Format::Maple | Format::Redlog | Format::Julia | Format::Macaulay2 => false,
            Format::Sympy | Format::Matlab | Format::Bertini => false,
            Format::Sage | Format::Magma => !is_free,
            _ => !is_free || full.chars().count() == 1 || full.ends_with(']'),
        };
        let is_called = self.sees("(") && self.tokens[0].indent.is_none();
        // So is `gens gb I` in Macaulay2.
        let is_applied = format == Format::Macaulay2 && is_free && self.factor_follows();
        if is_function || is_applied || (!is_factor && is_called) {
            return self.unknown_call(name);
        }
        self.scope.resolve(&full, name.at.start..self.last.end)
    }

    fn unknown_call<T>(&self, name: &Token) -> Parsed<T> {
        let message = "is not a polynomial; `read` runs no functions or loops";
        let message = format!("`{}(...)` {message}", name.text);
        Err(Fault::new(Cause::Call, name.at.clone(), message))
    }

    /// Integers in brackets, joined by commas.
    fn indices(&mut self) -> Option<String> {
        self.take(&["[", "("])?;
        self.rest_of_indices()
    }

    fn rest_of_indices(&mut self) -> Option<String> {
        let mut indices = Vec::new();
        while indices.is_empty() || self.take(&[","]).is_some() {
            indices.push(self.integer()?.to_string());
        }
        self.take(&["]", ")"]).map(|_| indices.join(","))
    }

    fn integer(&mut self) -> Option<usize> {
        self.take_if(|token| token.kind == Kind::Number)?
            .text
            .parse()
            .ok()
    }

    /// Mathematica's `Subscript[x, 1]` is `x_1`.
    fn subscript(&mut self, head: &Token) -> Parsed<Node> {
        let mut read = || {
            self.take(&["["])?;
            let stem = self.take_if(|token| token.kind == Kind::Name)?;
            self.take(&[","])?;
            Some(format!(
                "{}_{}",
                stem.text,
                self.rest_of_indices()?.replace(',', "_")
            ))
        };
        match read() {
            Some(name) => self.scope.resolve(&name, head.at.start..self.last.end),
            None => self.unknown_call(head),
        }
    }

    /// Magma's `P.1`.
    fn generator(&mut self) -> Parsed<Node> {
        let index = self.integer().and_then(|index| index.checked_sub(1));
        let variables = self.scope.listing.variables.as_deref().unwrap_or_default();
        match index.and_then(|index| variables.get(index)) {
            Some(name) if variables.len() == self.scope.declared.len() => {
                Ok(Node::Variable(name.clone()))
            }
            _ => fault(self.last.clone(), "cannot tell which variable this is"),
        }
    }

    fn item(&mut self, list: &Token) -> Parsed<Node> {
        let first = self.scope.format.dialect().first_index;
        let index = self.indices().and_then(|index| index.parse::<usize>().ok());
        let at = list.at.start..self.last.end;
        self.scope.used.insert(list.text.to_string());
        let found = match &self.scope.bindings[&*list.text]
            .as_ref()
            .map_err(Fault::clone)?
            .node
        {
            Node::List(items) => index.and_then(|i| items.get(i.checked_sub(first)?)),
            _ => None,
        };
        match found {
            Some(item) => Ok(item.node.clone()),
            None => fault(
                at,
                format!("cannot tell which item of `{}` this is", list.text),
            ),
        }
    }
}
