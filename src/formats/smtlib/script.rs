//! The commands of a script, one at a time.

use super::elaborate::{
    Elaborator, Function, Meaning, Signature, UNKNOWN_FUNCTION, is_beyond_reach, outside,
};
use super::operators::is_predefined;
use super::sexp::{Sexp, SexpId, Sexps, skip_blanks};
use super::stack::{Assertion, Entry, Objective, Stack};
use super::terms::{Sort, Term, TermId, Terms, VariableId};
use crate::formats::fault::{Parsed, fault, quoted};
use crate::poly::Relation;
use std::ops::Range;
use std::rc::Rc;

/// The commands that are carried out, so that a wrong shape is told from a wrong name.
const COMMANDS: &[&str] = &[
    "assert",
    "check-sat",
    "check-sat-assuming",
    "declare-const",
    "declare-datatype",
    "declare-datatypes",
    "declare-fun",
    "declare-sort",
    "define-const",
    "define-fun",
    "define-sort",
    "echo",
    "exit",
    "get-assertions",
    "get-assignment",
    "get-info",
    "get-model",
    "get-objectives",
    "get-option",
    "get-unsat-assumptions",
    "get-unsat-core",
    "get-value",
    "maximize",
    "minimize",
    "pop",
    "push",
    "reset",
    "reset-assertions",
    "set-info",
    "set-logic",
    "set-option",
];

/// What a command leaves for a solver to do. Text is as it was written.
pub enum Command<'a> {
    /// It changed the assertions or the symbols.
    Changed,
    /// It changed nothing that an answer depends on.
    Noted,
    /// With its assumptions.
    CheckSat(Vec<(&'a str, TermId)>),
    GetUnsatCore,
    GetUnsatAssumptions,
    GetObjectives,
    GetModel,
    GetValue(Vec<(&'a str, TermId)>),
    GetAssertions,
    GetInfo(&'a str),
    GetOption(&'a str),
    SetOption(&'a str, &'a str),
    Echo(&'a str),
    Reset,
    Exit,
    /// A request of the standard that a solver may turn down.
    Unsupported,
}

#[derive(Default)]
pub struct Script<'a> {
    sexps: Sexps<'a>,
    signature: Signature<'a>,
    stack: Stack<'a>,
}

/// Whether the text begins as only SMT-LIB does.
pub fn is_script(text: &str) -> bool {
    let Some(rest) = skip_blanks(text).strip_prefix('(') else {
        return false;
    };
    let is_end = |c: char| c.is_whitespace() || "();".contains(c);
    let word = skip_blanks(rest).split(is_end).next().unwrap_or_default();
    let operand = skip_blanks(rest)[word.len()..]
        .strip_prefix(char::is_whitespace)
        .map(skip_blanks);
    match word {
        "push" => {
            operand.is_some_and(|operand| operand.starts_with(|c: char| c.is_ascii_digit()))
                || rest.starts_with("push)")
        }
        "exit" | "reset" => skip_blanks(text)
            .lines()
            .next()
            .is_some_and(|line| line.trim_end() == format!("({word})")),
        "assert" => operand
            .is_some_and(|operand| operand.starts_with(|c: char| c == '(' || c.is_alphabetic())),
        "echo" => operand.is_some_and(|operand| operand.starts_with('"')),
        _ => word.contains('-') && COMMANDS.contains(&word),
    }
}

impl<'a> Script<'a> {
    /// Goes on with a passage that ends between two commands.
    pub fn extend(&mut self, text: &'a str) {
        self.sexps.extend(text);
    }

    pub fn terms(&self) -> &Terms {
        &self.signature.terms
    }

    /// Those in force, the oldest first.
    pub fn assertions(&self) -> impl Iterator<Item = Assertion<'a>> {
        self.stack.entries().filter_map(|entry| match entry {
            Entry::Assertion(assertion) => Some(*assertion),
            _ => None,
        })
    }

    pub fn objectives(&self) -> impl Iterator<Item = Objective<'a>> {
        self.stack.entries().filter_map(|entry| match entry {
            Entry::Objective(objective) => Some(*objective),
            _ => None,
        })
    }

    /// Whether an assertion is in force that could not be read, though it may be right.
    pub fn has_omission(&self) -> bool {
        self.stack
            .entries()
            .any(|entry| matches!(entry, Entry::Omission))
    }

    /// Those in force, in the order of their declarations.
    pub fn constants(&self) -> impl Iterator<Item = VariableId> {
        self.stack.entries().filter_map(|entry| match entry {
            Entry::Constant(_, variable) => Some(*variable),
            _ => None,
        })
    }

    /// Carries out the next command, and says where it stands. One with a fault has no effect.
    pub fn advance(&mut self) -> Parsed<Option<(Range<usize>, Command<'a>)>> {
        let Some(id) = self.sexps.read()? else {
            return Ok(None);
        };
        let items = match self.sexps.get(id) {
            Sexp::List(items) if !items.is_empty() => items.clone(),
            _ => return self.sexps.expected(id, "a command in parentheses"),
        };
        let command = self.command(items[0], &items[1..])?;
        Ok(Some((self.sexps.at(id), command)))
    }

    fn command(&mut self, head: SexpId, rest: &[SexpId]) -> Parsed<Command<'a>> {
        let name = self.sexps.symbol(head)?;
        Ok(match (name, rest) {
            // Whatever lies outside the logics of the reals is refused where it is used.
            ("set-logic", &[logic]) => self.sexps.symbol(logic).map(|_| Command::Noted)?,
            ("set-info" | "declare-sort", [_, ..]) => Command::Noted,
            (
                "declare-datatype" | "declare-datatypes" | "define-fun-rec" | "define-funs-rec",
                [_, ..],
            ) => {
                self.signature.has_unread_symbols = true;
                Command::Noted
            }
            ("set-option", &[key, value]) => {
                let key = self.keyword(key)?;
                let value = self.sexps.text(value);
                if key == ":global-declarations" {
                    self.stack.has_global_declarations = value == "true";
                }
                Command::SetOption(key, value)
            }
            ("get-info", &[key]) => Command::GetInfo(self.keyword(key)?),
            ("get-option", &[key]) => Command::GetOption(self.keyword(key)?),
            ("echo", &[text]) => Command::Echo(self.sexps.text(text)),
            ("check-sat", []) => Command::CheckSat(Vec::new()),
            ("check-sat-assuming", &[list]) => {
                Command::CheckSat(self.listed(list, Some(Sort::Bool))?)
            }
            ("get-value", &[list]) => Command::GetValue(self.listed(list, None)?),
            ("get-unsat-core", []) => Command::GetUnsatCore,
            ("get-unsat-assumptions", []) => Command::GetUnsatAssumptions,
            ("get-objectives", []) => Command::GetObjectives,
            ("get-assignment", []) => Command::GetValue(self.named_formulas()),
            ("get-model", []) => Command::GetModel,
            ("get-assertions", []) => Command::GetAssertions,
            ("get-proof", _) => Command::Unsupported,
            ("reset", []) => {
                self.signature = Signature::default();
                self.stack = Stack::default();
                Command::Reset
            }
            ("exit", []) => Command::Exit,
            _ => self.change(head, name, rest).map(|()| Command::Changed)?,
        })
    }

    /// Carries out a command that changes the assertions or the symbols, and refuses any other.
    fn change(&mut self, head: SexpId, name: &str, rest: &[SexpId]) -> Parsed<()> {
        match (name, rest) {
            ("assert", &[id]) => self.assert(id),
            ("minimize" | "maximize", &[id]) => self.objective(id, name == "maximize"),
            ("minimize" | "maximize", &[id, key, _]) if self.sexps.text(key) == ":id" => {
                self.objective(id, name == "maximize")
            }
            ("declare-const", &[symbol, sort]) => self.declare(symbol, sort),
            ("declare-fun", &[symbol, sorts, sort]) => match self.sexps.list(sorts)? {
                [] => self.declare(symbol, sort),
                _ => {
                    let name = quoted(self.sexps.symbol(symbol)?);
                    self.foreign(symbol, format!("the uninterpreted function {name}"))
                }
            },
            ("define-const", &[symbol, sort, body]) => self.define(symbol, None, sort, body),
            ("define-fun", &[symbol, parameters, sort, body]) => {
                self.define(symbol, Some(parameters), sort, body)
            }
            ("define-sort", &[symbol, parameters, sort]) => self.alias(symbol, parameters, sort),
            ("push", [] | [_]) => {
                self.stack.level += self.levels(rest)?;
                Ok(())
            }
            ("pop", [] | [_]) => {
                let Some(level) = self.stack.level.checked_sub(self.levels(rest)?) else {
                    let message =
                        format!("too many levels to pop: {} are pushed", self.stack.level);
                    return fault(self.sexps.at(head), message);
                };
                self.stack.forget_from(level + 1, &mut self.signature);
                Ok(())
            }
            ("reset-assertions", []) => {
                self.stack.forget_from(0, &mut self.signature);
                Ok(())
            }
            _ if COMMANDS.contains(&name) => {
                let message = format!("wrong number of parts: `{name}` is given {}", rest.len());
                fault(self.sexps.at(head), message)
            }
            _ => outside(
                self.sexps.at(head),
                &format!("the command {}", quoted(name)),
            ),
        }
    }

    fn keyword(&self, id: SexpId) -> Parsed<&'a str> {
        match self.sexps.get(id) {
            Sexp::Keyword(keyword) => Ok(keyword),
            _ => self.sexps.expected(id, "a keyword such as :name"),
        }
    }

    /// The terms of a list, each with its text.
    fn listed(&mut self, list: SexpId, sort: Option<Sort>) -> Parsed<Vec<(&'a str, TermId)>> {
        let items = self.sexps.list(list)?.to_vec().into_iter();
        let item = |id| {
            let term = self.elaborate(|elaborator| match sort {
                Some(sort) => elaborator.term_of(id, sort),
                None => elaborator.term(id),
            })?;
            Ok((self.sexps.text(id), term))
        };
        items.map(item).collect()
    }

    fn assert(&mut self, id: SexpId) -> Parsed<()> {
        let read = self.elaborate(|elaborator| {
            let term = elaborator.term_of(id, Sort::Bool)?;
            let label = elaborator.labels.last().filter(|(_, named)| *named == term);
            Ok((
                term,
                label.map(|(symbol, _)| elaborator.sexps.text(*symbol)),
            ))
        });
        if read.as_ref().is_err_and(|fault| {
            is_beyond_reach(fault) || fault.message.starts_with(UNKNOWN_FUNCTION)
        }) {
            self.stack.enter(Entry::Omission);
        }
        let (term, label) = read?;
        self.stack.enter(Entry::Assertion(Assertion {
            text: self.sexps.text(id),
            term,
            label,
            level: self.stack.level,
        }));
        Ok(())
    }

    fn objective(&mut self, id: SexpId, is_maximum: bool) -> Parsed<()> {
        let term = self.elaborate(|elaborator| elaborator.term_of(id, Sort::Real))?;
        let terms = &mut self.signature.terms;
        let variable = terms.constant("objective", Sort::Real);
        let value = terms.add(Term::Variable(variable), self.sexps.at(id))?;
        let definition = terms.add(
            Term::Compare(Relation::EQ, [value, term]),
            self.sexps.at(id),
        )?;
        self.stack.enter(Entry::Objective(Objective {
            text: self.sexps.text(id),
            is_maximum,
            variable,
            definition,
        }));
        Ok(())
    }

    fn foreign(&mut self, symbol: SexpId, what: String) -> Parsed<()> {
        let name = self.introduce(symbol, Meaning::Foreign(what))?;
        self.stack.enter(Entry::Definition(name));
        Ok(())
    }

    fn levels(&self, count: &[SexpId]) -> Parsed<u64> {
        let &[count] = count else {
            return Ok(1);
        };
        match self.sexps.text(count).parse::<u32>() {
            Ok(levels) => Ok(levels.into()),
            Err(_) => self.sexps.expected(count, "a number of levels"),
        }
    }

    fn named_formulas(&self) -> Vec<(&'a str, TermId)> {
        let named = self.stack.entries().filter_map(|entry| match entry {
            Entry::Label(name, term) => Some((*name, *term)),
            _ => None,
        });
        (named.filter(|(_, term)| self.terms().sort(*term) == Sort::Bool)).collect()
    }

    /// Does the work, and then introduces the labels that `:named` gave meanwhile.
    fn elaborate<T>(
        &mut self,
        work: impl FnOnce(&mut Elaborator<'_, 'a>) -> Parsed<T>,
    ) -> Parsed<T> {
        let mut elaborator = Elaborator::new(&self.sexps, &mut self.signature);
        let result = work(&mut elaborator)?;
        for (symbol, term) in elaborator.labels {
            if self.terms().scope(term).is_some() {
                let message = "a term that is `:named` cannot hold a bound variable";
                return fault(self.sexps.at(symbol), message);
            }
            let name = self.introduce(symbol, Meaning::Term(term))?;
            self.stack.enter(Entry::Label(name, term));
        }
        Ok(result)
    }

    fn introduce(&mut self, symbol: SexpId, meaning: Meaning<'a>) -> Parsed<&'a str> {
        let name = self.sexps.symbol(symbol)?;
        if is_predefined(name) || self.signature.symbols.contains_key(name) {
            let message = format!("{} has a meaning already", quoted(name));
            return fault(self.sexps.at(symbol), message);
        }
        self.signature.symbols.insert(name, meaning);
        Ok(name)
    }

    fn declare(&mut self, symbol: SexpId, sort: SexpId) -> Parsed<()> {
        let Ok(sort) = self.elaborate(|elaborator| elaborator.sort(sort)) else {
            let name = quoted(self.sexps.symbol(symbol)?);
            return self.foreign(
                symbol,
                format!("{name} of the sort {}", quoted(self.sexps.text(sort))),
            );
        };
        let terms = &mut self.signature.terms;
        let variable = terms.constant(self.sexps.symbol(symbol)?, sort);
        let term = terms.add(Term::Variable(variable), self.sexps.at(symbol))?;
        let name = self.introduce(symbol, Meaning::Term(term))?;
        self.stack.enter(Entry::Constant(name, variable));
        Ok(())
    }

    /// The body is checked here, on variables that stand for the operands.
    fn define(
        &mut self,
        symbol: SexpId,
        parameters: Option<SexpId>,
        sort: SexpId,
        body: SexpId,
    ) -> Parsed<()> {
        let meaning = self.elaborate(|elaborator| {
            let parameters = parameters.map(|list| elaborator.sorted_symbols(list));
            let parameters = parameters.transpose()?.unwrap_or_default();
            let value = elaborator.definition(&parameters, body, elaborator.sort(sort)?)?;
            Ok(match parameters.is_empty() {
                true => Meaning::Term(value),
                false => Meaning::Function(Rc::new(Function { parameters, body })),
            })
        });
        let meaning = match meaning {
            Err(fault) if is_beyond_reach(&fault) => Meaning::Unusable(fault.message),
            meaning => meaning?,
        };
        let name = self.introduce(symbol, meaning)?;
        self.stack.enter(Entry::Definition(name));
        Ok(())
    }

    fn alias(&mut self, symbol: SexpId, parameters: SexpId, sort: SexpId) -> Parsed<()> {
        let name = self.sexps.symbol(symbol)?;

        if self.elaborate(|elaborator| elaborator.sort(symbol)).is_ok() {
            let message = format!("{} is a sort already", quoted(name));
            return fault(self.sexps.at(symbol), message);
        }
        // Any other sort stays unknown, and so outside the logics.
        if self.sexps.list(parameters)?.is_empty()
            && let Ok(sort) = self.elaborate(|elaborator| elaborator.sort(sort))
        {
            self.signature.sorts.insert(name, sort);
            self.stack.enter(Entry::Sort(name));
        }
        Ok(())
    }
}
