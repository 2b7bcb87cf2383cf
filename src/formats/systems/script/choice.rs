//! Decides which of the things that a script defines is its system.

use super::{Reader, variables_of};
use crate::formats::fault::{Cause, Fault, Parsed, fault};
use crate::formats::systems::Format;
use crate::formats::{Expr, Node};

/// Whether it is more than numbers, or a list of the variables.
fn is_substantial(expr: &Expr) -> bool {
    match &expr.node {
        Node::List(items) => items.iter().any(is_substantial),
        Node::Number(_) | Node::Variable(_) => false,
        _ => true,
    }
}

/// What the script leaves behind: the values from which no other is built.
#[derive(Default)]
struct Candidates {
    /// Lists with a polynomial in them, each with what a message calls it.
    systems: Vec<(String, Expr)>,
    /// Lists of variables and numbers.
    trivial: Vec<Expr>,
    /// Why some lists could not be read.
    unread: Vec<Fault>,
    /// Values that are no lists, and have a name.
    named: Vec<Parsed<Expr>>,
    /// Those without a name.
    loose: Vec<Expr>,
}

impl Candidates {
    fn add_list(&mut self, name: &str, list: Parsed<Expr>) {
        match list {
            Ok(list) if is_substantial(&list) => self.systems.push((name.into(), list)),
            Ok(list) => self.trivial.push(list),
            Err(failure) => self.unread.push(failure),
        }
    }
}

impl Reader {
    fn candidates(&mut self) -> Candidates {
        let mut found = Candidates::default();
        let mut assigned: Vec<_> = self.assigned.iter().collect();
        assigned.sort_by_key(|(name, own)| (own.at, *name));
        for (name, own) in assigned {
            match self.scope.bindings.get(name) {
                _ if self.scope.used.contains(name) => {}
                Some(value) if own.is_list => found.add_list(name, value.clone()),
                Some(value) => found.named.push(value.clone()),
                None => {}
            }
        }
        for expr in std::mem::take(&mut self.loose) {
            match expr.is_list() || self.scope.is_formula(&expr) {
                true => found.add_list("a list without a name", Ok(expr)),
                false => found.loose.push(expr),
            }
        }
        found.unread.extend(self.loose_fault.take());
        found
    }

    /// The one list that no other is built from; without any, all the polynomials.
    pub(super) fn choose(&mut self) -> Parsed<Vec<Expr>> {
        let names_a_list = self.assigned.values().any(|own| own.is_list);
        if self.scope.format == Format::Plain && !names_a_list && !self.loose.is_empty() {
            self.order = None;
            return Ok(self.loose.drain(..).flat_map(Expr::into_items).collect());
        }
        let mut found = self.candidates();
        if let [_, (_, second), ..] = &found.systems[..] {
            let names: Vec<&str> = found.systems.iter().map(|(name, _)| &**name).collect();
            let message = format!(
                "the file holds several systems ({}); choose one with the option `name:`",
                names.join(", ")
            );
            return fault(second.at.clone(), message);
        }
        let Some((name, system)) = found.systems.pop() else {
            return self.without_system(found);
        };
        for failure in found.unread {
            if failure.cause == Cause::Syntax && failure.at.start < system.at.start {
                return Err(failure);
            }
            let message = format!("skipped in favour of {name}: {}", failure.message);
            self.scope.remark(failure.at, message);
        }
        Ok(system.into_items())
    }

    fn without_system(&mut self, mut found: Candidates) -> Parsed<Vec<Expr>> {
        if let Some(failure) = found.unread.into_iter().next() {
            return Err(failure);
        }
        if !found.loose.is_empty() {
            return Ok(found.loose);
        }
        // Without a ring, the first list of variables only gives their order.
        let orders = usize::from(self.scope.listing.variables.is_none());
        if found.trivial.len() <= orders {
            let mut polynomials: Vec<Expr> = found.named.into_iter().collect::<Parsed<_>>()?;
            polynomials.retain(is_substantial);
            if !polynomials.is_empty() {
                return Ok(polynomials);
            }
        }
        let Some(list) = found.trivial.pop() else {
            return fault(0..0, "the file holds no polynomials");
        };
        self.order = found.trivial.first().and_then(variables_of);
        Ok(list.into_items())
    }
}
