//! A statement such as `g = t^2 - 5`, which binds in many other languages.

use super::mentions::Role;
use crate::lang::eval::Interpreter;
use crate::lang::syntax::{Action, Expr, Node, Statement};
use crate::lang::value::Name;
use crate::lang::warning::Topic;
use crate::lang::{Failure, Span};
use crate::poly::Relation;

/// What `:=` would bind, if it stood for the first `=` of the statement.
struct Target<'a> {
    name: &'a Name,
    /// With the parameters, if it has any.
    span: Span,
}

fn target(statement: &Statement) -> Option<Target<'_>> {
    let Action::Evaluate(whole) = &statement.action else {
        return None;
    };
    // `F = x > 0 and y > 0` is a conjunction whose first operand has the `=`.
    let mut expr = whole;
    while let Node::And(_) | Node::Or(_) | Node::Implies(..) | Node::Iff(..) = *expr.node {
        expr = expr.parts()[0];
    }
    let Node::Compare(left, links) = &*expr.node else {
        return None;
    };
    let is_name = |expr: &Expr| matches!(*expr.node, Node::Name(_));
    let name = match &*left.node {
        Node::Name(name) => name,
        Node::Apply(call) if call.arguments.iter().all(is_name) => &call.name,
        _ => return None,
    };
    (links[0].0 == Relation::EQ).then_some(Target {
        name,
        span: left.span,
    })
}

impl Interpreter {
    fn mend(&self, target: &Target) -> String {
        let (name, left) = (target.name, target.span.of(&self.source.text));
        format!("to bind `{name}`, write {left} := ...")
    }

    /// The target, unless it is bound already or is a command's name in a call.
    fn free_target<'a>(&self, statement: &'a Statement) -> Option<Target<'a>> {
        target(statement).filter(|Target { name, span }| {
            let is_call = span.end - span.start > name.len() && self.is_callable(name);
            self.lookup(name).is_none() && !is_call
        })
    }

    pub(super) fn remember_equation(&mut self, statement: &Statement) {
        // A name that has served as an unknown, or is on both sides, is meant as one.
        let Some(target) =
            (self.free_target(statement)).filter(|own| !self.in_use.contains(own.name))
        else {
            return;
        };
        let (name, mut count) = (target.name, 0);
        self.visit_statement(statement, |mention| {
            count += usize::from(mention.name == &**name);
        });
        if count == 1 {
            let message = format!(
                "`{name}` is used later as if it were bound, but this only makes an equation"
            );
            let warning = self
                .warning(
                    Topic::EquationForBinding(name.clone()),
                    statement.span,
                    message,
                )
                .note(self.mend(&target));
            self.suspicions.equated.insert(name.clone(), warning);
        }
    }

    pub(super) fn warn_of_equated_names(&mut self, statement: &Statement) {
        if self.suspicions.equated.is_empty() {
            return;
        }
        // `g = ...` once more is no use of `g`, although `g = g + 1` is.
        let own = target(statement).map(|target| target.span.start);
        let (mut used, mut unknowns) = (Vec::new(), Vec::new());
        self.visit_statement(statement, |mention| {
            let equated = self.suspicions.equated.get_key_value(mention.name);
            match equated.filter(|_| own != Some(mention.span.start)) {
                Some((name, _)) if mention.role == Role::Unknown => unknowns.push(name.clone()),
                Some((name, _)) => used.push(name.clone()),
                None => {}
            }
        });
        for name in unknowns {
            self.suspicions.equated.remove(&name);
        }
        for name in used {
            if let Some(warning) = self.suspicions.equated.remove(&name) {
                self.warn(warning);
            }
        }
    }

    /// `S = [f, g]` fails at once, since a name cannot be compared with a list.
    pub(in crate::lang::eval) fn suggest_binding(
        &self,
        statement: &Statement,
        failure: Failure,
    ) -> Failure {
        match self.free_target(statement) {
            Some(target) if failure.starts_at(target.span) => {
                failure.note(format!("`=` makes an equation; {}", self.mend(&target)))
            }
            _ => failure,
        }
    }
}
