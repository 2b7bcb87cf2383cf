//! The interpreter: a session's bindings, and the running of statements.

mod access;
mod advice;
mod apply;
pub mod command;
pub mod constants;
mod expression;
mod forms;
mod host;
mod notices;
mod pasted;
mod proof;
mod slips;
mod sum;
mod tree;
mod typed;

pub use host::{Host, Mode};
pub use typed::Typed;

use super::budget::Budget;
use super::saved::Header;
use super::syntax::{Action, Statement};
use super::value::{Name, Names, Value};
use super::{Failure, FileLog, Outcome, Source, Span, foreign, show};
use crate::base::limits;
use crate::runtime::checkpoint::Checkpoint;
use crate::runtime::context::Context;
use command::{Command, Family};
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

pub struct Interpreter {
    pub cx: Context,
    pub families: &'static [Family],
    deferred_field: command::DeferredField,
    /// The terminal that shows the output, if there is one.
    pub screen: Option<show::Screen>,
    /// If there are any, each value is shown in all of these.
    pub forms: Vec<show::Form>,
    /// The SVG of each plot, by its text.
    pictures: HashMap<Arc<str>, String>,
    /// What a program may name by a key in place of its token, the last one used at the end.
    kept: Vec<(String, Value)>,
    mode: Mode,
    budget: Budget,
    files: FileLog,
    host: Box<dyn Host>,
    globals: HashMap<Name, Value>,
    /// `I` and `pi`, which any other binding hides.
    constants: HashMap<Name, Value>,
    /// `_1`, `_2` and so on, in the interactive shell. The last is also `ans`.
    results: Vec<Value>,
    /// The arguments and loop variables of the running function, the innermost last.
    locals: Vec<(Name, Value)>,
    /// The text that the running expression comes from.
    source: Arc<Source>,
    /// The names that have served as indeterminates.
    in_use: Names,
    /// Those already reported as looking like a product.
    reported: Names,
    /// Those that may have come to look like a product since the last report.
    unchecked_names: Vec<Name>,
    /// For each piece of a name in use, the names that have it.
    wholes: HashMap<String, Vec<Name>>,
    /// How each binding with a denominator was typed.
    typed_as: HashMap<Name, Typed>,
    suspicions: slips::Suspicions,
    /// The running statement ends in `:`, which also hides what a script it loads would show.
    hidden: bool,
    /// How many functions and loaded scripts are running.
    calls: u64,
    /// How many expressions are being evaluated, in all of those together.
    nesting: u64,
}

impl Interpreter {
    pub fn new(
        cx: Context,
        families: &'static [Family],
        deferred_field: command::DeferredField,
        mode: Mode,
        host: Box<dyn Host>,
    ) -> Self {
        Self {
            constants: constants::values(&cx),
            cx,
            families,
            deferred_field,
            screen: None,
            forms: Vec::new(),
            pictures: HashMap::new(),
            kept: Vec::new(),
            mode,
            budget: Budget::default(),
            files: FileLog::default(),
            host,
            globals: HashMap::new(),
            results: Vec::new(),
            locals: Vec::new(),
            source: Source::new("", ""),
            in_use: Names::new(),
            reported: Names::new(),
            unchecked_names: Vec::new(),
            wholes: HashMap::new(),
            typed_as: HashMap::new(),
            suspicions: slips::Suspicions::default(),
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
        self.suspicions.forget(&name);
        self.typed_as.remove(&name);
        self.host.bound(&name, &value);
        self.globals.insert(name, value);
    }

    pub fn unbind(&mut self, name: &Name) {
        self.suspicions.forget(name);
        self.suspicions.free([name.clone()]);
        if constants::is_constant(name) {
            return self.bind(name.clone(), Value::variable(name.clone()));
        }
        self.host.unbound(name);
        self.globals.remove(name);
    }

    /// Takes over a binding from an earlier worker or, without a name, its next numbered result.
    pub fn restore(&mut self, name: Option<Name>, value: Value) {
        self.in_use.extend(value.names());
        match name {
            Some(name) => drop(self.globals.insert(name, value)),
            None => self.results.push(value),
        }
    }

    pub fn budget(&self) -> Budget {
        self.budget
    }

    pub fn set_budget(&mut self, budget: Budget) -> Outcome<()> {
        self.host.enforce(budget)?;
        self.budget = budget;
        Ok(())
    }

    pub fn files(&self) -> &FileLog {
        &self.files
    }

    /// A file has declared these names, so `pi` or `I` among them is no slip.
    pub fn note_declared(&mut self, names: impl IntoIterator<Item = Name>) {
        self.suspicions.declared.extend(names);
    }

    pub fn log_files(&mut self, used: FileLog) {
        self.host.used_files(&used);
        self.files.extend(used);
    }

    /// Takes over what the host knows already.
    pub fn restore_files(&mut self, used: FileLog) {
        self.files.extend(used);
    }

    pub fn set_checkpoint(&mut self, folder: Option<&Path>) {
        self.cx.checkpoint = folder.map(|folder| Checkpoint::new(self.cx.observer.clone(), folder));
        (self.host).checkpoint(self.cx.checkpoint.as_deref().map(Checkpoint::folder));
    }

    fn lookup(&self, name: &str) -> Option<&Value> {
        let local = self.locals.iter().rev().find(|(bound, _)| &**bound == name);
        local
            .map(|(_, value)| value)
            .or_else(|| {
                self.globals
                    .get(name)
                    .filter(|value| !constants::is_release(name, value))
            })
            .or_else(|| self.constant(name))
            .or_else(|| match name {
                "ans" => self.results.last(),
                _ => self.results.get(result_number(name)?.checked_sub(1)?),
            })
    }

    pub fn show(&self, value: &Value) -> Outcome<()> {
        match value {
            Value::Nothing => {}
            _ if !self.forms.is_empty() => self.show_forms(value)?,
            _ if self.mode.json => self.host.show(show::json(&self.cx, value)?),
            _ => self.host.show(show::for_people(
                &self.cx,
                value,
                show::WIDTH,
                show::Fidelity::Exact,
            )?),
        }
        Ok(())
    }

    fn show_forms(&self, value: &Value) -> Outcome<()> {
        let picture = match value {
            Value::Text(text) => self.pictures.get(text).map(String::as_str),
            _ => None,
        };
        let forms = (self.forms.iter()).map(|form| form.of(&self.cx, value, picture));
        self.host.show_forms(forms.collect::<Outcome<_>>()?);
        Ok(())
    }

    /// The value of a plot is its text. Whoever asks for SVG gets that with it.
    pub fn picture(&mut self, text: String, svg: impl FnOnce() -> String) -> Value {
        // A text that only this table holds can never be shown again.
        self.pictures.retain(|key, _| Arc::strong_count(key) > 1);
        let known = self.pictures.get_key_value(text.as_str());
        let text: Arc<str> = known.map_or_else(|| text.into(), |(key, _)| key.clone());
        if self.forms.contains(&show::Form::Svg) {
            self.pictures.insert(text.clone(), svg());
        }
        Value::Text(text)
    }

    pub fn is_json(&self) -> bool {
        self.mode.json
    }

    /// Whether the running expression was typed into the interactive shell, outside any loop.
    pub fn is_at_prompt(&self) -> bool {
        self.mode.interactive && self.calls == 0 && self.locals.is_empty() && !self.hidden
    }

    /// Starts the clock for a statement of some other language.
    pub fn begin(&self, statement: Span) {
        self.host.begin(statement);
    }

    /// Runs what the user gave: a script, or one input of the shell.
    pub fn run(&mut self, source: &Arc<Source>) -> Outcome<()> {
        if let Some(header) = Header::of(&source.text) {
            return self.load_session(&header, source);
        }
        self.source = source.clone();
        let outcome = self.steps(source).and_then(|steps| {
            steps.into_iter().try_for_each(|step| {
                let span;
                (span, self.hidden) = step.piece(source);
                self.host.begin(span);
                let outcome = self.perform(step, self.mode.interactive);
                outcome.map_err(|failure| failure.reached_from(source, span))
            })
        });
        outcome.map_err(|failure| {
            foreign::other_language(&source.text)
                .into_iter()
                .fold(failure, Failure::note)
        })
    }

    /// Runs a script on behalf of a statement.
    pub fn load(&mut self, source: &Arc<Source>) -> Outcome<()> {
        if let Some(header) = Header::of(&source.text) {
            return self.load_session(&header, source);
        }
        let steps = self.steps(source)?;
        let hidden = self.hidden;
        let outcome = self.inside(source, Vec::new(), |this| {
            steps.into_iter().try_for_each(|step| {
                let (span, is_hidden) = step.piece(source);
                this.hidden = hidden || is_hidden;
                this.perform(step, false)
                    .map_err(|failure| failure.at(span))
            })
        });
        self.hidden = hidden;
        outcome
    }

    /// Runs a saved session. Its values see no bindings, which could capture their indeterminates.
    fn load_session(&mut self, header: &Header, source: &Arc<Source>) -> Outcome<()> {
        let statements = header.bindings(source)?;
        let globals = std::mem::take(&mut self.globals);
        let results = std::mem::take(&mut self.results);
        self.suspicions.is_reading_values = true;
        let bindings = self.inside(source, Vec::new(), |this| {
            statements
                .iter()
                .map(|statement| this.result(statement))
                .collect::<Outcome<Vec<_>>>()
        });
        self.globals = globals;
        self.results = results;
        self.suspicions.is_reading_values = false;

        let named = |(name, value): (Option<Name>, Value)| {
            (name.expect("a session holds only bindings"), value)
        };
        let bindings: Vec<(Name, Value)> = bindings?.into_iter().map(named).collect();
        for (name, value) in &bindings {
            self.suspicions.free(value.names());
            self.bind(name.clone(), value.clone());
        }
        self.release_constants_of(&bindings, header.format == "1");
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
        self.source = outer_source;
        self.locals = outer_locals;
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
        self.inspect(statement)?;
        self.suspicions.traces = slips::Traces::default();
        let result = self.result(statement);
        self.report_run_together_names();
        let (name, value) = result.map_err(|failure| self.suggest_binding(statement, failure))?;
        if let Some(name) = &name {
            let origin = self.origin(statement.expr(), &value);
            let typed =
                (value.is_scalar() && !value.is_total()).then(|| self.typed(statement.expr()));
            self.bind(name.clone(), value.clone());
            self.typed_as
                .extend(typed.map(|typed| (name.clone(), typed)));
            self.remember_origin(name, origin);
            let traces = std::mem::take(&mut self.suspicions.traces);
            if (traces.has_unit || traces.has_parts) && !value.names().is_empty() {
                self.suspicions.traces_of.insert(name.clone(), traces);
            }
        }

        match name {
            _ if interactive => {
                self.report_equation_for_binding(statement);
                self.present(name, &value)
            }
            None if !self.hidden => self.show(&value),
            _ => Ok(()),
        }
    }

    /// In the interactive shell: numbers a result that has no name, and fits it to the screen.
    fn present(&mut self, name: Option<Name>, value: &Value) -> Outcome<()> {
        let label = match (name, value) {
            (Some(_), Value::Function(_)) | (_, Value::Nothing) => return Ok(()),
            // Help pages and plots are not results, and a label would spoil them.
            (_, Value::Text(_)) => None,
            (Some(name), _) => Some((name.to_string(), ":=")),
            (None, _) => {
                self.host.numbered(value);
                self.results.push(value.clone());
                Some((format!("_{}", self.results.len()), "="))
            }
        };

        match label.zip(self.screen) {
            _ if self.hidden => {}
            Some(((name, sign), screen)) if !self.mode.json => {
                self.host
                    .show(show::fitted(&self.cx, &name, sign, value, screen)?);
            }
            _ => self.show(value)?,
        }
        Ok(())
    }
}

/// The number in a name such as `_3`.
fn result_number(name: &str) -> Option<usize> {
    name.strip_prefix('_')?.parse().ok()
}
