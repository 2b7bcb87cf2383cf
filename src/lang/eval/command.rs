//! The one description of a command, and the call that its code receives.

use super::Interpreter;
use crate::base::evidence::Claim;
use crate::lang::syntax::Expr;
use crate::lang::value::{Name, Value};
use crate::lang::{Failure, Outcome, Span};
use crate::runtime::context::Context;
use std::time::Instant;

/// Dispatch, the errors about arguments, and `help` all come from this.
pub struct Command {
    pub name: &'static str,
    /// A name that ends in `?` may be left out, and one that ends in `...` takes any number.
    pub parameters: &'static [&'static str],
    pub options: &'static [Setting],
    pub help: &'static str,
    /// A program that runs as it stands.
    pub example: &'static str,
    pub run: fn(&mut Call) -> Outcome<Value>,
}

/// A named option.
pub struct Setting {
    pub name: &'static str,
    purpose: Purpose,
}

enum Purpose {
    Described(&'static str),
    Proves(Claim),
}

impl Setting {
    pub const fn new(name: &'static str, help: &'static str) -> Self {
        Self {
            name,
            purpose: Purpose::Described(help),
        }
    }

    /// The option `certify:`.
    pub const fn certify(claim: Claim) -> Self {
        Self {
            name: "certify",
            purpose: Purpose::Proves(claim),
        }
    }

    pub fn help(&self) -> String {
        match self.purpose {
            Purpose::Described(help) => help.into(),
            Purpose::Proves(claim) => format!("prove {}", claim.statement()),
        }
    }
}

/// Computes a field that an answer has left out as too costly. `None` if it has no such field.
pub type DeferredField = fn(&Context, &Value, &str) -> Outcome<Option<Value>>;

/// The commands under one heading of the help.
pub struct Family {
    pub title: &'static str,
    pub commands: &'static [Command],
}

impl Command {
    pub fn signature(&self) -> String {
        let options = self
            .options
            .iter()
            .map(|option| format!("{}:", option.name));
        let parts: Vec<String> = self
            .parameters
            .iter()
            .map(|&name| name.into())
            .chain(options)
            .collect();
        format!("{}({})", self.name, parts.join(", "))
    }

    /// What `certify: true` proves, if the command takes it.
    pub fn claim(&self) -> Option<Claim> {
        self.options.iter().find_map(|option| match option.purpose {
            Purpose::Proves(claim) => Some(claim),
            Purpose::Described(_) => None,
        })
    }

    /// Whether it takes every name that it is given for a number to be found, or for a parameter.
    pub fn is_solver(&self) -> bool {
        // `degree` takes a basis too, but is mostly asked of one polynomial.
        (self.claim().is_some() && self.name != "degree")
            || matches!(self.name, "isolate" | "plot" | "rank")
    }

    /// Whether the argument at this place names variables, or gives them values.
    pub fn takes_unknowns_at(&self, index: usize) -> bool {
        let repeated = self.parameters.last().filter(|name| name.ends_with('.'));
        let parameter = self.parameters.get(index).or(repeated);
        parameter.is_some_and(|name| {
            matches!(
                name.trim_end_matches('?'),
                "X" | "X..." | "Z" | "x" | "x..." | "values"
            )
        })
    }

    pub fn check_count(&self, given: usize) -> Outcome<()> {
        let required = self
            .parameters
            .iter()
            .filter(|name| !name.ends_with(['?', '.']))
            .count();
        let unbounded = self.parameters.iter().any(|name| name.ends_with('.'));
        let fault = if given < required {
            format!(
                "`{}` needs its argument {}",
                self.name, self.parameters[given]
            )
        } else if given > self.parameters.len() && !unbounded {
            format!("too many arguments for `{}`", self.name)
        } else {
            return Ok(());
        };
        Err(Failure::new(fault).note(format!("usage: {}", self.signature())))
    }

    pub fn check_option(&self, name: &str) -> Outcome<()> {
        let names = || self.options.iter().map(|option| option.name);
        if names().any(|known| known == name) {
            return Ok(());
        }
        Err(
            Failure::new(format!("`{}` has no option `{name}`", self.name))
                .suggest(name, names())
                .note(format!("usage: {}", self.signature())),
        )
    }
}

pub struct Argument {
    pub value: Value,
    pub span: Span,
}

impl Argument {
    fn read<'a, T>(&'a self, convert: impl FnOnce(&'a Value) -> Outcome<T>) -> Outcome<T> {
        convert(&self.value).map_err(|failure| failure.at(self.span))
    }
}

/// The number of arguments and the names of the options have been checked.
pub struct Call<'a> {
    pub interpreter: &'a mut Interpreter,
    pub command: &'static Command,
    /// The session's context, with this call's `certify:`.
    pub cx: Context,
    pub arguments: Vec<Argument>,
    /// The arguments as they were typed.
    pub syntax: &'a [Expr],
    pub options: Vec<(Name, Argument)>,
    /// Before the arguments were evaluated.
    pub started: Instant,
}

impl Call<'_> {
    /// A required argument.
    pub fn value(&self, index: usize) -> &Value {
        &self.arguments[index].value
    }

    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.arguments.iter().map(|argument| &argument.value)
    }

    /// Converts a required argument; a failure underlines it.
    pub fn read<'a, T>(
        &'a self,
        index: usize,
        convert: impl FnOnce(&'a Value) -> Outcome<T>,
    ) -> Outcome<T> {
        self.arguments[index].read(convert)
    }

    pub fn optional<T>(
        &self,
        index: usize,
        convert: impl FnOnce(&Value) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        self.arguments
            .get(index)
            .map(|argument| argument.read(convert))
            .transpose()
    }

    pub fn option<T>(
        &self,
        name: &str,
        convert: impl FnOnce(&Value) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        let option = self.options.iter().find(|(given, _)| &**given == name);
        option
            .map(|(_, argument)| argument.read(convert))
            .transpose()
    }

    /// For a command on polynomials, which asks nothing of where its arguments are defined.
    pub fn in_lowest_terms(&mut self) -> &mut Self {
        for argument in &mut self.arguments {
            argument.value = argument.value.cancelled();
        }
        self
    }

    /// An option that is `true` or `false`.
    pub fn switch(&self, name: &str) -> Outcome<Option<bool>> {
        self.option(name, |value| match value {
            Value::Boolean(truth) => Ok(*truth),
            _ => Err(value.mismatch("`true` or `false`")),
        })
    }

    /// Such an option, which is false unless it is given.
    pub fn flag(&self, name: &str) -> Outcome<bool> {
        Ok(self.switch(name)?.unwrap_or(false))
    }
}
