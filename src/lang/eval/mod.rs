//! The interpreter: a session's bindings, and the running of statements.

mod access;
mod apply;
mod expression;
mod proof;
mod sum;

use super::command::{Command, Family};
use super::syntax::{self, Action, Statement};
use super::value::{Name, Names, Value};
use super::{Outcome, Source, Span, show};
use crate::context::Context;
use crate::limits;
use std::collections::HashMap;
use std::sync::Arc;

/// Where the interpreter's output goes. Notices and progress go to the context's observer.
pub trait Host {
    fn show(&self, line: String);
    /// A statement of the outermost source is about to run.
    fn begin(&self, statement: Span);
    fn bound(&self, name: &Name, value: &Value);
}

#[derive(Clone, Copy)]
pub struct Mode {
    pub json: bool,
    /// Bindings show their value, and `ans` holds the last result.
    pub interactive: bool,
}

pub struct Interpreter {
    pub cx: Context,
    pub families: &'static [Family],
    mode: Mode,
    host: Box<dyn Host>,
    globals: HashMap<Name, Value>,
    /// The arguments and loop variables of the running function, the innermost last.
    locals: Vec<(Name, Value)>,
    /// The text that the running expression comes from.
    source: Arc<Source>,
    /// The names that have served as indeterminates.
    in_use: Names,
    /// Those already reported as looking like a product.
    reported: Names,
    unchecked_names: bool,
    /// The running statement ends in `:`, which also hides what a script it loads would show.
    hidden: bool,
    calls: u64,
    nesting: u64,
}

impl Interpreter {
    pub fn new(cx: Context, families: &'static [Family], mode: Mode, host: Box<dyn Host>) -> Self {
        Self {
            cx,
            families,
            mode,
            host,
            globals: HashMap::new(),
            locals: Vec::new(),
            source: Source::new("", ""),
            in_use: Names::new(),
            reported: Names::new(),
            unchecked_names: false,
            hidden: false,
            calls: 0,
            nesting: 0,
        }
    }

    pub fn commands(&self) -> impl Iterator<Item = &'static Command> + use<> {
        self.families.iter().flat_map(|family| family.commands)
    }

    pub fn command(&self, name: &str) -> Option<&'static Command> {
        self.commands().find(|command| command.name == name)
    }

    pub fn globals(&self) -> &HashMap<Name, Value> {
        &self.globals
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    pub fn bind(&mut self, name: Name, value: Value) {
        self.host.bound(&name, &value);
        self.globals.insert(name, value);
    }

    pub fn unbind(&mut self, name: &Name) {
        self.host.bound(name, &Value::variable(name.clone()));
        self.globals.remove(name);
    }

    /// Takes over a binding from an earlier worker.
    pub fn restore(&mut self, name: Name, value: Value) {
        self.in_use.extend(value.names());
        if value.as_variable().as_ref() != Some(&name) {
            self.globals.insert(name, value);
        }
    }

    fn lookup(&self, name: &str) -> Option<&Value> {
        let local = self.locals.iter().rev().find(|(own, _)| &**own == name);
        local
            .map(|(_, value)| value)
            .or_else(|| self.globals.get(name))
    }

    pub fn show(&self, value: &Value) -> Outcome<()> {
        match value {
            Value::Nothing => {}
            _ if self.mode.json => self.host.show(show::json(&self.cx, value)?),
            _ => self.host.show(show::for_people(&self.cx, value)?),
        }
        Ok(())
    }

    pub fn is_json(&self) -> bool {
        self.mode.json
    }

    /// Runs what the user gave: a script, or one input of the shell.
    pub fn run(&mut self, source: &Arc<Source>) -> Outcome<()> {
        self.source = source.clone();
        for statement in syntax::parse(source)? {
            self.host.begin(statement.span);
            self.hidden = statement.hidden;
            let outcome = self.execute(&statement, self.mode.interactive);
            outcome.map_err(|failure| failure.reached_from(source, statement.span))?;
        }
        Ok(())
    }

    /// Runs a script on behalf of a statement.
    pub fn load(&mut self, source: &Arc<Source>) -> Outcome<()> {
        let (statements, hidden) = (syntax::parse(source)?, self.hidden);
        let outcome = self.inside(source, Vec::new(), |this| {
            statements.iter().try_for_each(|statement| {
                this.hidden = hidden || statement.hidden;
                this.execute(statement, false)
                    .map_err(|failure| failure.at(statement.span))
            })
        });
        self.hidden = hidden;
        outcome
    }

    /// Runs a saved session. Its values see no bindings, which could capture their indeterminates.
    pub fn load_session(&mut self, source: &Arc<Source>) -> Outcome<()> {
        let statements = syntax::parse(source)?;
        let globals = std::mem::take(&mut self.globals);
        let bindings = self.inside(source, Vec::new(), |this| {
            statements
                .iter()
                .map(|statement| this.result(statement))
                .collect::<Outcome<Vec<_>>>()
        });
        self.globals = globals;
        for (name, value) in bindings? {
            match name {
                Some(name) => self.bind(name, value),
                None => self.show(&value)?,
            }
        }
        Ok(())
    }

    /// Runs a function's body or a script, which sees these locals and no others.
    fn inside<T>(
        &mut self,
        source: &Arc<Source>,
        locals: Vec<(Name, Value)>,
        body: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        limits::RECURSION.check((self.calls + 1) as f64)?;
        let outer_source = std::mem::replace(&mut self.source, source.clone());
        let outer_locals = std::mem::replace(&mut self.locals, locals);
        self.calls += 1;
        let outcome = body(self);
        self.calls -= 1;
        (self.source, self.locals) = (outer_source, outer_locals);
        outcome.map_err(|failure| failure.within(source))
    }

    /// A statement's value, and the name that it goes to.
    fn result(&mut self, statement: &Statement) -> Outcome<(Option<Name>, Value)> {
        Ok(match &statement.action {
            Action::Evaluate(expr) => (None, self.evaluate(expr)?),
            Action::Bind(name, expr) => (Some(name.clone()), self.evaluate(expr)?),
            Action::Define(function) => (
                Some(function.name.clone()),
                Value::Function(function.clone()),
            ),
        })
    }

    fn execute(&mut self, statement: &Statement, interactive: bool) -> Outcome<()> {
        let result = self.result(statement);
        self.report_run_together_names();
        let (name, value) = result?;
        let shown = name.is_none() || (interactive && !matches!(value, Value::Function(_)));
        match name {
            Some(name) => self.bind(name, value.clone()),
            None if interactive && !matches!(value, Value::Nothing) => {
                self.bind("ans".into(), value.clone())
            }
            None => {}
        }
        if shown && !self.hidden {
            self.show(&value)?;
        }
        Ok(())
    }

    fn note_indeterminate(&mut self, name: &str) -> Name {
        if let Some(known) = self.in_use.get(name) {
            return known.clone();
        }
        let name = Name::from(name);
        self.in_use.insert(name.clone());
        self.unchecked_names = true;
        name
    }

    /// Tells of each name such as `xy` whose parts are indeterminates too.
    fn report_run_together_names(&mut self) {
        if !std::mem::take(&mut self.unchecked_names) {
            return;
        }
        let mut suspects: Vec<(Name, String)> = (self.in_use.difference(&self.reported))
            .filter_map(|name| Some((name.clone(), self.as_product(name)?)))
            .collect();
        suspects.sort();
        for (name, product) in suspects {
            self.cx.notice(&format!(
                "`{name}` is one name; for the product, write {product}"
            ));
            self.reported.insert(name);
        }
    }

    fn as_product(&self, name: &str) -> Option<String> {
        const LONGEST: usize = 16;
        let (mut factors, mut rest) = (Vec::new(), name);
        while !rest.is_empty() && name.len() <= LONGEST {
            let mut prefixes = (1..=rest.len()).rev().filter_map(|end| rest.get(..end));
            let factor = prefixes.find(|&prefix| prefix != name && self.in_use.contains(prefix))?;
            factors.push(factor);
            rest = &rest[factor.len()..];
        }
        rest.is_empty().then(|| factors.join("*"))
    }
}
