//! Connectives and quantifiers. A conjunction stays a list until it becomes an operand.

use super::Parser;
use crate::formats::fault::{Parsed, fault};
use crate::formats::systems::Format;
use crate::formats::systems::tokens::Token;
use crate::formats::{Connective, Expr, Node};

const CALLS: &[(&str, Connective)] = &[
    ("Not", Connective::Not),
    ("Or", Connective::Or),
    ("Implies", Connective::Implies),
    ("Equivalent", Connective::Iff),
    ("ForAll", Connective::Forall),
    ("Exists", Connective::Exists),
];

pub fn conjoined(expr: Expr) -> Expr {
    let node = match expr.node {
        Node::List(items) if items.is_empty() => Node::Truth(true),
        Node::List(items) => Node::Logic(Connective::And, items),
        node => node,
    };
    Expr { node, ..expr }
}

/// The connective that a function of this name stands for.
pub fn connective(format: Format, name: &str) -> Option<Connective> {
    match (format, name) {
        (Format::Redlog, "all") => Some(Connective::Forall),
        (Format::Redlog, "ex") => Some(Connective::Exists),
        (Format::Mathematica | Format::Sympy | Format::Maple, _) => {
            CALLS.iter().find(|own| own.0 == name).map(|own| own.1)
        }
        _ => None,
    }
}

impl Parser<'_, '_> {
    fn take_connective(&mut self, symbol: &str, word: &str) -> bool {
        // In Python, `and` gives one of its operands.
        let has_words = matches!(
            self.scope.format,
            Format::Maple | Format::Redlog | Format::Plain
        );
        let is_word = has_words && self.scope.format.dialect().keywords.contains(&word);
        self.take_if(|token| token.is(symbol) || (is_word && token.is(word)))
            .is_some()
    }

    fn logic(&self, start: usize, connective: Connective, operands: Vec<Expr>) -> Expr {
        let operands = operands.into_iter().map(conjoined).collect();
        self.since(start, Node::Logic(connective, operands))
    }

    /// The programs group a chain of arrows differently, so a second one needs brackets.
    pub(super) fn formula(&mut self) -> Parsed<Expr> {
        let (start, left) = (self.start(), self.disjunction()?);
        let (connective, operands) = if self.take_connective("=>", "impl") {
            (Connective::Implies, vec![left, self.disjunction()?])
        } else if self.take_connective("<==", "repl") {
            (Connective::Implies, vec![self.disjunction()?, left])
        } else if self.take_connective("<=>", "equiv") {
            (Connective::Iff, vec![left, self.disjunction()?])
        } else {
            return Ok(left);
        };
        Ok(self.logic(start, connective, operands))
    }

    fn disjunction(&mut self) -> Parsed<Expr> {
        let (start, mut operands) = (self.start(), vec![self.conjunction()?]);
        while self.take_connective("||", "or") {
            operands.push(self.conjunction()?);
        }
        Ok(match operands.len() {
            1 => operands.remove(0),
            _ => self.logic(start, Connective::Or, operands),
        })
    }

    fn conjunction(&mut self) -> Parsed<Expr> {
        let (start, mut operands) = (self.start(), vec![self.negation()?]);
        while self.take_connective("&&", "and") {
            if self.tokens.is_empty() {
                break;
            }
            operands.push(self.negation()?);
        }
        if operands.len() == 1 {
            return Ok(operands.remove(0));
        }
        let items = operands.into_iter().flat_map(Expr::into_items).collect();
        Ok(match self.scope.format {
            Format::Redlog => self.logic(start, Connective::And, items),
            _ => self.since(start, Node::List(items)),
        })
    }

    fn negation(&mut self) -> Parsed<Expr> {
        let (start, mut is_negated) = (self.start(), false);
        while self.take_connective("!", "not") {
            is_negated = !is_negated;
        }
        let operand = self.relation()?;
        Ok(match is_negated {
            true => self.logic(start, Connective::Not, vec![operand]),
            false => operand,
        })
    }

    /// `Implies[F, G]`, `ForAll[{x, y}, F]`, `ForAll[x, condition, F]` and the like.
    pub(super) fn connect(&mut self, name: &Token, connective: Connective) -> Parsed<Node> {
        let (start, mut operands) = (name.at.start, self.arguments()?);
        match (connective, operands.len()) {
            (Connective::Forall | Connective::Exists, count @ (2 | 3)) => {
                let variables = operands.remove(0).into_items();
                let body = match (count, connective) {
                    (2, _) => conjoined(operands.remove(0)),
                    (_, Connective::Forall) => self.logic(start, Connective::Implies, operands),
                    _ => self.logic(start, Connective::And, operands),
                };
                Ok(Node::Logic(connective, [variables, vec![body]].concat()))
            }
            (Connective::Not, 1)
            | (Connective::Or, 1..)
            | (Connective::Implies | Connective::Iff, 2) => {
                Ok(self.logic(start, connective, operands).node)
            }
            (_, count) => {
                let message = format!("`{}` cannot take {count} arguments", name.text);
                fault(name.at.clone(), message)
            }
        }
    }
}
