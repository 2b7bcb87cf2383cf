//! From S-expressions to terms: symbols, sorts, `let`, and the bodies of definitions.

use super::operators::Operator;
use super::sexp::{Sexp, SexpId, Sexps, is_number};
use super::terms::{Sort, Term, TermId, Terms, VariableId};
use crate::base::limits;
use crate::base::stack::deeper;
use crate::formats::fault::{Fault, Parsed, check_limit, fault, quoted};
use rug::ops::Pow;
use rug::{Integer, Rational};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::rc::Rc;

/// The start of the message for a function that may be some other theory's.
pub const UNKNOWN_FUNCTION: &str = "the function";
pub const LOGICS: &str = "QF_NRA, NRA, QF_LRA and LRA";

/// What other logics and other solvers' extensions are likely to bring.
const FOREIGN: &[&str] = &[
    "_", "match", "lambda", "div", "mod", "rem", "to_int", "is_int", "select", "store", "sin",
    "cos", "tan", "exp", "log", "sqrt", "pi", "real.pi",
];

#[derive(Clone)]
pub enum Meaning<'a> {
    Term(TermId),
    Function(Rc<Function<'a>>),
    /// It is outside the logics, which is a fault only where it is used. With the words for it.
    Foreign(String),
    /// A definition that is beyond reach, with the reason.
    Unusable(String),
}

pub struct Function<'a> {
    pub parameters: Vec<(&'a str, Sort)>,
    pub body: SexpId,
}

/// What the symbols of a script stand for.
#[derive(Default)]
pub struct Signature<'a> {
    pub terms: Terms,
    pub symbols: FxHashMap<&'a str, Meaning<'a>>,
    pub sorts: FxHashMap<&'a str, Sort>,
    /// Whether a declaration was passed over, such as that of a datatype.
    pub has_unread_symbols: bool,
    /// The value of each function's body on the operands that it has had.
    applications: FxHashMap<(SexpId, Vec<TermId>), TermId>,
    /// What stands for the operand at a place while a definition is checked.
    placeholders: FxHashMap<(usize, Sort), VariableId>,
}

pub struct Elaborator<'s, 'a> {
    pub sexps: &'s Sexps<'a>,
    pub signature: &'s mut Signature<'a>,
    /// The innermost meaning of a symbol comes last.
    locals: FxHashMap<&'a str, Vec<TermId>>,
    /// Within a definition, the number of applications that there were when the script applied it.
    earlier_applications: Option<usize>,
    /// Each symbol that `:named` gives, with its term.
    pub labels: Vec<(SexpId, TermId)>,
}

pub fn outside<T>(at: Range<usize>, what: &str) -> Parsed<T> {
    fault(at, format!("{what} is outside the logics {LOGICS}"))
}

/// Whether the text may be right, and is beyond what rsl can take.
pub fn is_beyond_reach(fault: &Fault) -> bool {
    fault.message.contains("is outside the logics") || fault.message.contains("the limit is")
}

fn number(digits: &str) -> Rational {
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let numerator: Integer = ([whole, fraction].concat().parse()).expect("these are digits");
    (numerator, Integer::from(10).pow(fraction.len() as u32)).into()
}

impl<'s, 'a> Elaborator<'s, 'a> {
    pub fn new(sexps: &'s Sexps<'a>, signature: &'s mut Signature<'a>) -> Self {
        Self {
            sexps,
            signature,
            locals: FxHashMap::default(),
            earlier_applications: None,
            labels: Vec::new(),
        }
    }

    pub fn sort(&self, id: SexpId) -> Parsed<Sort> {
        let known = match self.sexps.symbol(id) {
            Ok("Real") => Some(Sort::Real),
            Ok("Bool") => Some(Sort::Bool),
            Ok(alias) => self.signature.sorts.get(alias).copied(),
            Err(_) => None,
        };
        let refuse = || format!("the sort {}", quoted(self.sexps.text(id)));
        known.map_or_else(|| outside(self.sexps.at(id), &refuse()), Ok)
    }

    pub fn sorted_symbols(&self, list: SexpId) -> Parsed<Vec<(&'a str, Sort)>> {
        let pairs = self.sexps.pairs(list)?.into_iter();
        pairs
            .map(|(symbol, sort)| Ok((symbol, self.sort(sort)?)))
            .collect()
    }

    pub fn term_of(&mut self, id: SexpId, sort: Sort) -> Parsed<TermId> {
        let term = self.term(id)?;
        self.require(id, term, sort).map(|()| term)
    }

    fn require(&self, id: SexpId, term: TermId, sort: Sort) -> Parsed<()> {
        match self.signature.terms.sort(term) {
            found if found == sort => Ok(()),
            found => {
                let sort = sort.name();
                let found = found.name();
                let message = format!("expected a term of sort {sort}, and this has sort {found}");
                fault(self.sexps.at(id), message)
            }
        }
    }

    pub fn add(&mut self, id: SexpId, term: Term) -> Parsed<TermId> {
        self.signature.terms.add(term, self.sexps.at(id))
    }

    pub fn term(&mut self, id: SexpId) -> Parsed<TermId> {
        let sexps = self.sexps;
        deeper(|| match sexps.get(id) {
            Sexp::Number(digits) => self.add(id, Term::Number(number(digits))),
            Sexp::Symbol(symbol) | Sexp::Quoted(symbol) => self.constant(id, symbol),
            Sexp::List(items) if !items.is_empty() => self.compound(id, items[0], &items[1..]),
            Sexp::Literal => outside(sexps.at(id), &quoted(sexps.text(id))),
            _ => sexps.expected(id, "a term"),
        })
    }

    fn local(&self, symbol: &str) -> Option<TermId> {
        let bound = self.locals.get(symbol).and_then(|meanings| meanings.last());
        let is_label = |(label, _): &&(SexpId, TermId)| {
            self.sexps.symbol(*label).is_ok_and(|name| name == symbol)
        };
        bound
            .or_else(|| self.labels.iter().find(is_label).map(|(_, term)| term))
            .copied()
    }

    fn constant(&mut self, id: SexpId, symbol: &str) -> Parsed<TermId> {
        let negative = symbol.strip_prefix('-').filter(|digits| is_number(digits));
        match (self.local(symbol), self.signature.symbols.get(symbol)) {
            (Some(term), _) | (_, Some(&Meaning::Term(term))) => Ok(term),
            (_, Some(Meaning::Unusable(reason))) => fault(self.sexps.at(id), reason.clone()),
            (_, Some(Meaning::Foreign(what))) => outside(self.sexps.at(id), what),
            (_, None) if matches!(symbol, "true" | "false") => {
                self.add(id, Term::Truth(symbol == "true"))
            }
            // z3 writes the empty conjunction and disjunction so.
            (_, None) if matches!(symbol, "and" | "or") => {
                self.add(id, Term::Truth(symbol == "and"))
            }
            (_, None) if Operator::named(symbol).is_none() => match negative {
                // To the standard `-1` is a symbol, but many files mean the number.
                Some(digits) => self.add(id, Term::Number(-number(digits))),
                None => self.unknown(id, symbol),
            },
            _ => fault(
                self.sexps.at(id),
                format!("{} needs operands", quoted(symbol)),
            ),
        }
    }

    fn unknown<T>(&self, id: SexpId, symbol: &str) -> Parsed<T> {
        let is_of_theory = ["bv", "str.", "re.", "fp.", "seq.", "set."]
            .iter()
            .any(|prefix| symbol.starts_with(prefix));
        match FOREIGN.contains(&symbol) || is_of_theory || self.signature.has_unread_symbols {
            true => outside(self.sexps.at(id), &quoted(symbol)),
            false => {
                let symbol = quoted(symbol);
                let message = format!("{symbol} is not declared, nor part of the logics {LOGICS}");
                fault(self.sexps.at(id), message)
            }
        }
    }

    fn compound(&mut self, id: SexpId, head: SexpId, rest: &[SexpId]) -> Parsed<TermId> {
        match (self.sexps.get(head), rest) {
            (Sexp::Symbol("let"), &[bindings, body]) => {
                let pairs = self.sexps.pairs(bindings)?.into_iter();
                let values = pairs.map(|(symbol, value)| Ok((symbol, self.term(value)?)));
                let values: Vec<_> = values.collect::<Parsed<_>>()?;
                self.with_locals(&values, |this| this.term(body))
            }
            (Sexp::Symbol(word @ ("forall" | "exists")), &[variables, body]) => {
                self.quantified(id, *word == "forall", variables, body)
            }
            (Sexp::Symbol("root-obj"), &[polynomial, number]) => self.root(id, polynomial, number),
            (Sexp::Symbol("as"), &[term, sort]) => self.term_of(term, self.sort(sort)?),
            (Sexp::Symbol("!"), [term, attributes @ ..]) => {
                let term = self.term(*term)?;
                let is_label = |key| matches!(self.sexps.get(key), Sexp::Keyword(":named"));
                let labels = attributes.windows(2).filter(|pair| is_label(pair[0]));
                self.labels.extend(labels.map(|pair| (pair[1], term)));
                Ok(term)
            }
            (Sexp::Symbol(word @ ("let" | "forall" | "exists" | "as" | "!" | "root-obj")), _) => {
                fault(self.sexps.at(id), format!("`{word}` takes two parts"))
            }
            (Sexp::Symbol("_"), _) => outside(self.sexps.at(id), &quoted(self.sexps.text(id))),
            (Sexp::List(_), _) => outside(self.sexps.at(head), &quoted(self.sexps.text(head))),
            _ => self.application(id, head, rest),
        }
    }

    fn with_locals<T>(
        &mut self,
        locals: &[(&'a str, TermId)],
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        for &(symbol, term) in locals {
            self.locals.entry(symbol).or_default().push(term);
        }
        let result = body(self);
        for (symbol, _) in locals {
            self.locals.get_mut(symbol).and_then(Vec::pop);
        }
        result
    }

    /// The body, with a new bound variable for each symbol.
    pub fn under(
        &mut self,
        symbols: &[(&'a str, Sort)],
        body: SexpId,
        sort: Sort,
    ) -> Parsed<(Vec<VariableId>, TermId)> {
        let variables = self.signature.terms.bind(symbols);
        let body = self.with_variables(symbols, &variables, body, sort)?;
        Ok((variables, body))
    }

    /// The body of a definition. All definitions share their placeholders, so that a chain of them is
    /// not expanded anew for each link.
    pub fn definition(
        &mut self,
        symbols: &[(&'a str, Sort)],
        body: SexpId,
        sort: Sort,
    ) -> Parsed<TermId> {
        let Signature {
            terms,
            placeholders,
            ..
        } = &mut *self.signature;
        let placeholder = |(place, &(symbol, sort)): (usize, &(&str, Sort))| {
            *placeholders
                .entry((place, sort))
                .or_insert_with(|| terms.bind(&[(symbol, sort)])[0])
        };
        let variables: Vec<VariableId> = symbols.iter().enumerate().map(placeholder).collect();
        self.with_variables(symbols, &variables, body, sort)
    }

    fn with_variables(
        &mut self,
        symbols: &[(&'a str, Sort)],
        variables: &[VariableId],
        body: SexpId,
        sort: Sort,
    ) -> Parsed<TermId> {
        let mut locals = Vec::new();
        for (&(symbol, _), &variable) in symbols.iter().zip(variables) {
            locals.push((symbol, self.add(body, Term::Variable(variable))?));
        }
        self.with_locals(&locals, |this| this.term_of(body, sort))
    }

    fn quantified(
        &mut self,
        id: SexpId,
        is_universal: bool,
        list: SexpId,
        body: SexpId,
    ) -> Parsed<TermId> {
        let symbols = self.sorted_symbols(list)?;
        if symbols.is_empty() {
            return self.sexps.expected(list, "at least one variable");
        }
        let (variables, body) = self.under(&symbols, body, Sort::Bool)?;
        match is_universal {
            true => self.add(id, Term::Forall(variables, body)),
            false => self.add(id, Term::Exists(variables, body)),
        }
    }

    fn application(&mut self, id: SexpId, head: SexpId, rest: &[SexpId]) -> Parsed<TermId> {
        let symbol = self.sexps.symbol(head)?;
        let meaning = self.local(symbol).map(Meaning::Term);
        let meaning = meaning.or_else(|| self.signature.symbols.get(symbol).cloned());
        let extension = Operator::extension(symbol).filter(|_| meaning.is_none());
        match (meaning, Operator::named(symbol).or(extension)) {
            (_, Some(operator)) => {
                let operands = self.operands(head, rest, |found| operator.signature(found))?;
                self.operation(id, operator, operands)
            }
            (Some(Meaning::Function(function)), _) => {
                let sorts: Vec<Sort> = function.parameters.iter().map(|&(_, sort)| sort).collect();
                let fitting = |found: &[Sort]| (found.len() == sorts.len()).then_some(sorts);
                let operands = self.operands(head, rest, fitting)?;
                self.call(&function, operands)
            }
            (Some(Meaning::Term(_)), _) => {
                let message = format!("{} is a constant, and takes no operands", quoted(symbol));
                fault(self.sexps.at(head), message)
            }
            (Some(Meaning::Unusable(reason)), _) => fault(self.sexps.at(head), reason),
            (Some(Meaning::Foreign(what)), _) => outside(self.sexps.at(head), &what),
            (None, None) => self.unknown(head, symbol).map_err(|fault| {
                Fault::new(fault.at, format!("{UNKNOWN_FUNCTION} {}", fault.message))
            }),
        }
    }

    /// The terms of `rest`. From their sorts `signature` gives the required ones, or nothing if
    /// their number is wrong.
    fn operands(
        &mut self,
        head: SexpId,
        rest: &[SexpId],
        signature: impl FnOnce(&[Sort]) -> Option<Vec<Sort>>,
    ) -> Parsed<Vec<TermId>> {
        let operands: Vec<TermId> =
            (rest.iter().map(|&id| self.term(id))).collect::<Parsed<_>>()?;
        let sort = |&term: &TermId| self.signature.terms.sort(term);
        let Some(sorts) = signature(&operands.iter().map(sort).collect::<Vec<_>>()) else {
            let name = quoted(self.sexps.text(head));
            let message = format!("wrong number of operands: {name} is given {}", rest.len());
            return fault(self.sexps.at(head), message);
        };
        for ((&id, &term), sort) in rest.iter().zip(&operands).zip(sorts) {
            self.require(id, term, sort)?;
        }
        Ok(operands)
    }

    /// The body sees its parameters and no other local.
    fn call(&mut self, function: &Function<'a>, operands: Vec<TermId>) -> Parsed<TermId> {
        let key = (function.body, operands);
        if let Some(&known) = self.signature.applications.get(&key) {
            return Ok(known);
        }
        let symbols = function.parameters.iter().map(|&(symbol, _)| symbol);
        let locals: Vec<_> = symbols.zip(key.1.iter().copied()).collect();
        let so_far = self.signature.applications.len();
        let earlier = self.earlier_applications.unwrap_or(so_far);
        check_limit(
            limits::APPLICATIONS,
            (so_far - earlier) as f64,
            self.sexps.at(function.body),
        )?;
        let mut inner = Elaborator::new(self.sexps, self.signature);
        inner.earlier_applications = Some(earlier);
        let value = inner.with_locals(&locals, |this| this.term(function.body))?;
        self.signature.applications.insert(key, value);
        Ok(value)
    }
}
