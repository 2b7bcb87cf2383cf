//! What the names in a file mean.

use super::{Expr, Format, Listing, Node};
use crate::formats::fault::{Cause, Fault, Parsed, check_limit, fault};
use crate::limits;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

#[derive(Clone)]
pub struct Ring {
    /// The place in the text from which it holds.
    pub start: usize,
    pub variables: Vec<String>,
    /// With the parameters, where the declaration gives those too.
    pub names: Vec<String>,
    pub characteristic: Option<Expr>,
}

pub struct Scope {
    pub format: Format,
    pub listing: Listing,
    /// The variables and parameters. If there are any, no other name is an indeterminate.
    pub declared: HashSet<String>,
    /// A definition, a list of definitions, or why the name's value is not known.
    pub bindings: HashMap<String, Parsed<Expr>>,
    /// The characteristic of each ring and field that has a name.
    pub rings: HashMap<String, Option<Expr>>,
    /// Each ring that was declared or entered, in the order of the text.
    pub history: Vec<Ring>,
    /// How often the variables have changed.
    pub declarations: usize,
    /// Where in the history each ring that has a name is.
    pub ring_names: HashMap<String, usize>,
    /// Why the variables mean nothing, after a ring was entered that is not understood.
    pub unknown_ring: Option<Fault>,
    /// The names of Singular's type `int`, whose quotients are integers too.
    pub integers: HashSet<String>,
    /// The names of Macaulay2's ideals. Their sum joins them, while that of two lists does not.
    pub ideals: HashSet<String>,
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
            history: Vec::new(),
            declarations: 0,
            ring_names: HashMap::new(),
            unknown_ring: None,
            integers: HashSet::new(),
            ideals: HashSet::new(),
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
        self.adopt(names);
        Ok(())
    }

    /// The same, for names that are known to differ.
    pub fn adopt(&mut self, names: Vec<String>) {
        for name in &names {
            self.bindings.remove(name);
        }
        self.declared.extend(names.iter().cloned());
        self.listing.variables = Some(names);
        self.unknown_ring = None;
        self.declarations += 1;
    }

    /// Whether it is a formula with a connective, or stands for one.
    pub fn is_formula(&self, expr: &Expr) -> bool {
        match &expr.node {
            Node::Defined(index) => self.is_formula(&self.listing.definitions[*index]),
            Node::Relation(..) => self.format == Format::Redlog,
            node => matches!(node, Node::Logic(..) | Node::Truth(_)),
        }
    }

    /// Each occurrence of a variable in these expressions and in the definitions that they use.
    pub fn variables_in<'s>(&'s self, exprs: &'s [Expr]) -> Vec<(&'s str, usize)> {
        let (mut pending, mut visited): (Vec<&Expr>, _) = (exprs.iter().collect(), HashSet::new());
        let mut found = Vec::new();
        while let Some(expr) = pending.pop() {
            match &expr.node {
                Node::Variable(name) => found.push((name.as_str(), expr.at.start)),
                Node::Defined(index) if visited.insert(*index) => {
                    pending.push(&self.listing.definitions[*index]);
                }
                _ => pending.extend(expr.parts()),
            }
        }
        found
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
                check_limit(limits::LIST_LENGTH, self.copied as f64, at)?;
            }
            return Ok(node);
        }
        if let Some(failure) = &self.unknown_ring {
            return Err(failure.clone());
        }
        if self.declared.contains(name) {
            return Ok(Node::Variable(name.to_owned()));
        }
        if self.format.constants().contains(&name) {
            let message = "is a constant in this format, and rsl needs real algebraic coefficients";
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
