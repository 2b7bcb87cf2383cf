//! What the names in a file mean.

use super::{Expr, Format, Listing, Node};
use crate::formats::fault::{Cause, Fault, Parsed, fault};
use crate::limits;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

pub struct Scope {
    pub format: Format,
    pub listing: Listing,
    /// The variables and parameters. If there are any, no other name is an indeterminate.
    pub declared: HashSet<String>,
    /// A definition, a list of definitions, or why the name's value is not known.
    pub bindings: HashMap<String, Parsed<Expr>>,
    /// The characteristic of each ring and field that has a name.
    pub rings: HashMap<String, Option<Expr>>,
    /// The bound names that some later expression has used.
    pub used: HashSet<String>,
    /// The indeterminates, in the order in which they first occur.
    pub seen: Vec<String>,
    known: HashSet<String>,
    /// How many items have been copied out of bound lists.
    copied: usize,
}

impl Scope {
    pub fn new(format: Format) -> Self {
        Self {
            format,
            listing: Listing::default(),
            declared: HashSet::new(),
            bindings: HashMap::new(),
            rings: HashMap::new(),
            used: HashSet::new(),
            seen: Vec::new(),
            known: HashSet::new(),
            copied: 0,
        }
    }

    /// These are the unknowns from now on; those declared earlier become parameters.
    pub fn declare(&mut self, names: Vec<String>, at: Range<usize>) -> Parsed<()> {
        let mut distinct = HashSet::new();
        if let Some(name) = names.iter().find(|&name| !distinct.insert(name)) {
            return fault(at, format!("the variable `{name}` is declared twice"));
        }
        for name in &names {
            self.bindings.remove(name);
        }
        self.declared.extend(names.iter().cloned());
        self.listing.variables = Some(names);
        Ok(())
    }

    /// Stores an expression, so that it is computed once however often it is used.
    pub fn define(&mut self, expr: Expr) -> Expr {
        let at = expr.at.clone();
        let node = match expr.node {
            Node::List(items) => {
                Node::List(items.into_iter().map(|item| self.define(item)).collect())
            }
            Node::Variable(_) | Node::Defined(_) | Node::Number(_) => return expr,
            _ => {
                self.listing.definitions.push(expr);
                Node::Defined(self.listing.definitions.len() - 1)
            }
        };
        Expr { node, at }
    }

    pub fn is_known(&self, name: &str) -> bool {
        self.declared.contains(name) || self.known.contains(name)
    }

    /// Whether it has served as a variable without being declared.
    pub fn is_indeterminate(&self, name: &str) -> bool {
        self.known.contains(name)
    }

    pub fn resolve(&mut self, name: &str, at: Range<usize>) -> Parsed<Node> {
        if let Some(binding) = self.bindings.get(name) {
            self.used.insert(name.to_owned());
            let node = binding.clone()?.node;
            if let Node::List(items) = &node {
                self.copied += items.len();
                let size = limits::LIST_LENGTH.check(self.copied as f64);
                size.or_else(|error| fault(at, error.to_string()))?;
            }
            return Ok(node);
        }
        if self.declared.contains(name) {
            return Ok(Node::Variable(name.to_owned()));
        }
        if self.format.constants().contains(&name) {
            let message = "is a constant in this format, and rsl needs rational coefficients";
            return fault(at, format!("`{name}` {message}"));
        }
        if self.format == Format::Singular
            && let Some(monomial) = self.short_monomial(name, &at)
        {
            return Ok(monomial);
        }
        if !self.declared.is_empty() {
            return fault(at, format!("`{name}` is not among the declared variables"));
        }
        if self.format == Format::Singular && name.contains(|c: char| c.is_ascii_digit()) {
            return fault(
                at,
                format!("`{name}` has no meaning until a ring is declared"),
            );
        }
        if self.known.insert(name.to_owned()) {
            self.seen.push(name.to_owned());
        }
        Ok(Node::Variable(name.to_owned()))
    }

    /// Singular's `3x2y`, or `1/2x2y`.
    fn short_monomial(&self, word: &str, at: &Range<usize>) -> Option<Node> {
        let expr = |node| Expr {
            node,
            at: at.clone(),
        };
        let take_number = |rest: &mut &str| {
            let length = rest.bytes().take_while(u8::is_ascii_digit).count();
            let digits = if length == 0 { "1" } else { &rest[..length] }.to_owned();
            *rest = &rest[length..];
            expr(Node::Number(digits))
        };
        let mut rest = word;
        let mut factors = vec![(false, take_number(&mut rest))];
        if let Some(denominator) = rest.strip_prefix('/') {
            rest = denominator;
            factors.push((true, take_number(&mut rest)));
        }
        while let Some(letter) = rest.chars().next() {
            let variable = self.declared.get(&letter.to_string())?.clone();
            rest = &rest[letter.len_utf8()..];
            let power = [expr(Node::Variable(variable)), take_number(&mut rest)];
            factors.push((false, expr(Node::Power(Box::new(power)))));
        }
        Some(Node::Product(factors))
    }

    pub fn remark(&mut self, at: Range<usize>, message: impl Into<String>) {
        let remark = Fault::new(Cause::Other, at, message);
        self.listing.remarks.push(remark);
    }

    pub fn finish(self, system: Vec<Expr>) -> Listing {
        Listing {
            system,
            ..self.listing
        }
    }
}
