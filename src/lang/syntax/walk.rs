//! The parts of an expression, for code that reads the tree without computing it.

use super::{Clause, Expr, Node};
use crate::lang::Name;
use crate::poly::Relation;

impl Expr {
    /// The name, if the expression is `name = ...` and no longer chain.
    pub fn equated_name(&self) -> Option<&Name> {
        let Node::Compare(left, links) = &*self.node else {
            return None;
        };
        match (&*left.node, &links[..]) {
            (Node::Name(name), [(Relation::EQ, _)]) => Some(name),
            _ => None,
        }
    }

    /// The expressions directly inside this one. A command's options come after its arguments.
    pub fn parts(&self) -> Vec<&Self> {
        match &*self.node {
            Node::Number(_) | Node::Boolean(_) | Node::Text(_) | Node::Name(_) | Node::Term => {
                Vec::new()
            }
            Node::Group(only) | Node::Negate(only) | Node::Not(only) | Node::Field(only, _) => {
                vec![only]
            }
            Node::Range(a, b) | Node::Power(a, b) | Node::Implies(a, b) | Node::Iff(a, b) => {
                vec![a, b]
            }
            Node::If(condition, yes, no) => vec![condition, yes, no],
            Node::List(items) | Node::And(items) | Node::Or(items) => items.iter().collect(),
            Node::Sum(parts) | Node::Product(parts) => parts.iter().map(|(_, part)| part).collect(),
            Node::Record(fields) => fields.iter().map(|field| &field.value).collect(),
            Node::Index(base, indices) => [base].into_iter().chain(indices).collect(),
            Node::Compare(first, links) => {
                let others = links.iter().map(|(_, side)| side);
                [first].into_iter().chain(others).collect()
            }
            Node::Comprehension(body, clauses) => {
                let operands = clauses
                    .iter()
                    .map(|(Clause::For(_, operand) | Clause::If(operand))| operand);
                [body].into_iter().chain(operands).collect()
            }
            Node::Apply(application) => {
                let options = application.options.iter().map(|option| &option.value);
                application.arguments.iter().chain(options).collect()
            }
        }
    }
}
