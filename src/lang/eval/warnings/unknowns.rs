//! A solver's unknowns are not the ones meant: `I` is among them, or all are bound.

use super::mentions::{Mention, Role};
use crate::lang::eval::Interpreter;
use crate::lang::eval::command::{Argument, Command};
use crate::lang::show;
use crate::lang::syntax::Expr;
use crate::lang::value::{Name, Value};
use crate::lang::warning::Topic;
use std::collections::{BTreeSet, HashSet};

/// Whether it consists of numbers and truth values alone.
fn is_constant(value: &Value) -> bool {
    let is_scalar = |leaf| matches!(leaf, &Value::Number(_) | Value::Real(_) | Value::Boolean(_));
    value.leaves().into_iter().all(is_scalar)
}

impl Interpreter {
    fn mentions<'a>(&'a self, expr: &'a Expr) -> Vec<Mention<'a>> {
        let (mut mentions, locals) = (Vec::new(), self.locals.iter().map(|(name, _)| name));
        self.visit_mentions((expr, &self.source.text), locals, |own| mentions.push(own));
        mentions
    }

    pub(in crate::lang::eval) fn inspect_call(
        &mut self,
        command: &Command,
        exprs: &[Expr],
        arguments: &[Argument],
    ) {
        if command.is_solver() {
            self.warn_of_imaginary_unit(command, exprs, arguments);
            self.warn_of_bound_unknowns(exprs, arguments);
        }
    }

    fn warn_of_imaginary_unit(
        &mut self,
        command: &Command,
        exprs: &[Expr],
        arguments: &[Argument],
    ) {
        if self.has_warned(&Topic::ImaginaryUnit) {
            return;
        }
        let holders: Vec<usize> = (0..arguments.len())
            .filter(|&index| arguments[index].value.names().contains("I"))
            .collect();
        // Who lists `I` among the unknowns, or gives it the equation of the unit, knows what it is.
        let is_meant = |&index: &usize| {
            command.takes_unknowns_at(index) || self.defines_the_unit(&arguments[index].value)
        };
        let Some(&first) = holders.first().filter(|_| !holders.iter().any(is_meant)) else {
            return;
        };
        let mentions = self.mentions(&exprs[first]);
        let written = mentions.iter().find(|mention| mention.name == "I");
        let span = written.map_or(exprs[first].span, |mention| mention.span);
        let message = "`I` is an indeterminate here, and not the imaginary unit";
        let warning = self
            .warning(Topic::ImaginaryUnit, span, message)
            .note(
                "coefficients are rational: give the real and the imaginary part as two equations",
            )
            .note("if `I` is meant as an unknown, list it among the unknowns or rename it");
        self.warn(warning);
    }

    fn defines_the_unit(&self, system: &Value) -> bool {
        (system.leaves().into_iter())
            .filter(|leaf| leaf.names().iter().map(|name| &**name).eq(["I"]))
            .filter_map(|leaf| show::text(&self.cx, leaf).ok())
            .any(|text| matches!(&*text, "I^2 + 1" | "I^2 + 1 = 0" | "I^2 = -1"))
    }

    fn warn_of_bound_unknowns(&mut self, exprs: &[Expr], arguments: &[Argument]) {
        let (Some(system), true) = (
            exprs.first(),
            arguments.iter().all(|own| is_constant(&own.value)),
        ) else {
            return;
        };
        let names = self.bound_numbers(system);
        let Some(first) = names.first() else {
            return;
        };
        let verb = if names.len() == 1 { "is" } else { "are" };
        let message = format!(
            "no unknown is left here, because `{}` {verb} bound",
            names.join("`, `")
        );
        let mend = format!("unbind(\"{first}\") frees a name; then give the system again");
        let warning = self.warning(Topic::BoundUnknowns(names.clone()), system.span, message);
        self.warn(warning.note(mend));
    }

    /// What a later warning needs to know of `name := expr`, before the name is bound.
    pub(in crate::lang::eval) fn origin(&self, expr: &Expr, value: &Value) -> Vec<Name> {
        match is_constant(value) {
            true => self.bound_numbers(expr),
            false => Vec::new(),
        }
    }

    pub(in crate::lang::eval) fn remember_origin(&mut self, name: &Name, origin: Vec<Name>) {
        if !origin.is_empty() {
            self.suspicions.made_from.insert(name.clone(), origin);
        }
    }

    /// The names bound to numbers that an expression is made of. There are none if an
    /// indeterminate took part, since a basis such as `[1]` has lost its unknowns for good reason.
    fn bound_numbers(&self, expr: &Expr) -> Vec<Name> {
        let (mut found, mut seen) = (BTreeSet::new(), HashSet::new());
        let mut pending = self.mentions(expr);
        while let Some(Mention { name, role, .. }) = pending.pop() {
            if !seen.insert((name, role == Role::Item)) {
                continue;
            }
            match self.globals.get(name) {
                Some(Value::Function(function)) => {
                    let body = (&function.body, &*function.source.text);
                    self.visit_mentions(body, &function.parameters, |own| pending.push(own));
                }
                Some(value) if is_constant(value) => match self.suspicions.made_from.get(name) {
                    // In `f := x^2 - 4; solve(f)` the fault lies with `x`, and not with `f`.
                    Some(origin) if role == Role::Item || !value.is_real() => {
                        found.extend(origin.iter().cloned());
                    }
                    _ => found.extend(value.is_real().then(|| Name::from(name))),
                },
                _ => return Vec::new(),
            }
        }
        found.into_iter().collect()
    }
}
