//! Finds the system in a script. Assignments are followed; nothing is run.

mod changes;
mod choice;

use super::scope::Scope;
use super::tokens::{Kind, Token, extent, find_outside, inside, split_commas, tokenise};
use super::{Expr, Format, Listing, Node, expression, ring, statements};
use crate::formats::fault::{Cause, Fault, Parsed, fault};

/// Commands whose first argument is a system.
const SOLVERS: &[&str] = &[
    "solve",
    "fsolve",
    "Solve",
    "NSolve",
    "SolveValues",
    "Reduce",
    "FindInstance",
    "GroebnerBasis",
    "Basis",
    "gbasis",
    "Isolate",
    "RationalUnivariateRepresentation",
    "Triangularize",
];
const BASES: &[&str] = &["std", "groebner", "slimgb", "modStd", "GroebnerBasis"];
const SIGNS_OF_MATHEMATICS: &[&str] = &[
    "+", "-", "*", "/", "^", "[", "=", "==", "!=", "<", "<=", ">", ">=",
];
const ORDERS: &[&str] = &["plex", "tdeg", "grlex"];
const CHARACTERISTICS: &[&str] = &["char", "characteristic", "modulus", "Modulus"];
const SINGULAR_TYPES: &[&str] = &["ideal", "poly", "number", "int", "bigint", "list", "def"];

pub fn read(text: &str, format: Format, wanted: Option<&str>) -> Parsed<Listing> {
    let tokens = tokenise(text, 0..text.len(), format)?;
    let mut reader = Reader {
        scope: Scope::new(format),
        assigned: Vec::new(),
        loose: Vec::new(),
        loose_fault: None,
        order: None,
    };
    let mut rings = Vec::new();
    for statement in statements::split(&tokens, format)? {
        if !ring::declaration(&mut reader.scope, statement)? {
            reader.statement(statement)?;
        } else if reader.scope.listing.variables.is_some() {
            let Listing {
                variables,
                characteristic,
                ..
            } = &reader.scope.listing;
            rings.push((
                extent(statement).start,
                variables.clone(),
                characteristic.clone(),
            ));
        }
    }
    reader.characteristic(&tokens)?;
    let system = match wanted {
        Some(name) => match reader.scope.bindings.get(name) {
            Some(binding) => binding.clone()?.into_items(),
            None => return fault(0..0, format!("the file assigns nothing to `{name}`")),
        },
        None => reader.choose()?,
    };
    let listing = &mut reader.scope.listing;
    // The script may go on to other rings after the system.
    let end = system.iter().map(|item| item.at.end).max();
    if let Some((_, variables, characteristic)) =
        rings.into_iter().rfind(|(start, ..)| Some(*start) < end)
    {
        (listing.variables, listing.characteristic) = (variables, characteristic);
    }
    listing.variables = listing.variables.take().or(reader.order);
    Ok(reader.scope.finish(system))
}

/// A name that was given a value.
struct Assigned {
    name: String,
    /// Its value is written as a list or an ideal, whether or not it could be read.
    is_list: bool,
}

struct Reader {
    scope: Scope,
    assigned: Vec<Assigned>,
    /// The expressions that are not assigned to anything.
    loose: Vec<Expr>,
    loose_fault: Option<Fault>,
    /// The last list that consists of variables alone.
    order: Option<Vec<String>>,
}

fn variables_of(expr: &Expr) -> Option<Vec<String>> {
    let Node::List(items) = &expr.node else {
        return None;
    };
    let mut names = Vec::new();
    for item in items {
        match &item.node {
            Node::Variable(name) if !names.contains(name) => names.push(name.clone()),
            _ => return None,
        }
    }
    (!names.is_empty()).then_some(names)
}

impl Reader {
    fn statement(&mut self, mut tokens: &[Token]) -> Parsed<()> {
        let format = self.scope.format;
        let mut is_ideal = false;
        if let [first, second, ..] = tokens
            && second.kind == Kind::Name
            && (first.is("time") || (format == Format::Singular && first.is_any(SINGULAR_TYPES)))
        {
            (is_ideal, tokens) = (first.is("ideal"), &tokens[1..]);
        }
        let sign = find_outside(tokens, |token| match format {
            Format::Maple | Format::Magma => token.is(":="),
            _ => token.is_any(&[":=", "="]),
        });
        let (target, value) = match sign {
            Some(sign) => (&tokens[..sign], &tokens[sign + 1..]),
            None if is_ideal => (tokens, &tokens[..0]),
            None => (&tokens[..0], tokens),
        };
        let opens_list = value
            .first()
            .is_some_and(|first| first.is_any(&["[", "{", "ideal"]));
        let is_equation =
            format == Format::Plain && !opens_list && sign.is_some_and(|at| tokens[at].is("="));
        match ring::names(target).as_deref() {
            Ok([]) => self.expression(tokens),
            _ if is_equation => self.expression(tokens),
            Ok(names)
                if value
                    .iter()
                    .any(|token| token.is_any(&["gens", "gen", "Explode"])) =>
            {
                self.generators(names, tokens);
                Ok(())
            }
            // `i = std(i)` is the same ideal.
            Ok([name]) if matches!(value, [call, _, own, _] if call.is_any(BASES) && own.is(name)) => {
                Ok(())
            }
            Ok([name]) => {
                let parsed = match value {
                    [] if is_ideal => Ok(Expr {
                        node: Node::List(Vec::new()),
                        at: extent(tokens),
                    }),
                    _ => self.value(value, target),
                };
                self.assign(name, parsed, is_ideal, opens_list, target);
                Ok(())
            }
            _ => {
                self.forget_changed(tokens);
                Ok(())
            }
        }
    }

    /// A failed attempt leaves no name marked as used.
    fn value(&mut self, tokens: &[Token], before: &[Token]) -> Parsed<Expr> {
        self.solver_call(tokens);
        let used = std::mem::take(&mut self.scope.used);
        let parsed = expression::parse(&mut self.scope, tokens, extent(before));
        let fresh = std::mem::replace(&mut self.scope.used, used);
        let opens_list = tokens
            .first()
            .is_some_and(|first| first.is_any(&["[", "{"]));
        if parsed.is_ok() || (opens_list && self.scope.format == Format::Maple) {
            self.scope.used.extend(fresh);
        }
        let expr = self.scope.define(parsed?);
        self.order = variables_of(&expr).or(self.order.take());
        Ok(expr)
    }

    fn assign(
        &mut self,
        name: &str,
        mut value: Parsed<Expr>,
        is_ideal: bool,
        opens_list: bool,
        target: &[Token],
    ) {
        if self.assign_item(name, &value, target) {
            return;
        }
        if self.scope.is_indeterminate(name) && !self.scope.bindings.contains_key(name) {
            let message =
                format!("`{name}` gets a value here, and stays a variable in what came before");
            self.scope.remark(extent(target), message);
        }
        let is_list = |binding: &Parsed<Expr>| binding.as_ref().is_ok_and(Expr::is_list);
        let was_list = self.scope.bindings.get(name).is_some_and(is_list);
        if is_ideal || (was_list && self.scope.format == Format::Singular) {
            value = value.map(|expr| Expr {
                at: expr.at.clone(),
                node: Node::List(expr.into_items()),
            });
        }
        // `G := Basis(F)` is a result, and no candidate for the system.
        let is_result = value
            .as_ref()
            .is_err_and(|failure| failure.cause == Cause::Call)
            && !opens_list
            && !was_list;
        self.scope.used.remove(name);
        self.assigned.retain(|earlier| earlier.name != name);
        self.assigned.push(Assigned {
            name: name.to_owned(),
            is_list: is_list(&value) || ((opens_list || is_ideal || was_list) && !is_result),
        });
        self.scope.bindings.insert(name.to_owned(), value);
    }

    /// Whether the name is an item of a list, such as `F[2]`; if so, the list now has the value.
    fn assign_item(&mut self, name: &str, value: &Parsed<Expr>, target: &[Token]) -> bool {
        let Some((stem, index)) = name.split_once('[') else {
            return false;
        };
        let binding = self.scope.bindings.get_mut(stem);
        let Some(Ok(Node::List(items))) =
            binding.map(|own| own.as_mut().map(|list| &mut list.node))
        else {
            return false;
        };
        let first = usize::from(self.scope.format != Format::Sage);
        let index = index.trim_end_matches(']').parse::<usize>().ok();
        let failure = match (index.and_then(|index| index.checked_sub(first)), value) {
            (_, Err(failure)) => Err(failure.clone()),
            (Some(index), Ok(item)) if index <= items.len() && !item.is_list() => {
                items.splice(index..items.len().min(index + 1), [item.clone()]);
                return true;
            }
            _ => fault(extent(target), "cannot follow this assignment"),
        };
        self.scope.bindings.insert(stem.to_owned(), failure);
        true
    }

    /// `x, y = R.gens()`, or `x = R.gens()` for the whole list.
    fn generators(&mut self, names: &[String], statement: &[Token]) {
        let variables = self.scope.listing.variables.clone().unwrap_or_default();
        let expr = |node| Expr {
            node,
            at: extent(statement),
        };
        let variables: Vec<Expr> = variables
            .into_iter()
            .map(|name| expr(Node::Variable(name)))
            .collect();
        let values = match names.len() {
            count if count == variables.len() => variables,
            1 if statement.iter().any(|token| token.is("gens")) => {
                vec![expr(Node::List(variables))]
            }
            _ => return self.forget_changed(statement),
        };
        for (name, value) in names.iter().zip(values) {
            self.scope.bindings.insert(name.clone(), Ok(value));
        }
    }

    fn expression(&mut self, tokens: &[Token]) -> Parsed<()> {
        let is_plain = self.scope.format == Format::Plain;
        let is_word = |token: &Token| {
            token.kind == Kind::Name
                && token.text.len() > 3
                && token.text.chars().all(char::is_alphabetic)
        };
        let is_prose =
            tokens.iter().any(is_word) && !tokens.iter().any(|t| t.is_any(SIGNS_OF_MATHEMATICS));
        match (tokens, is_plain) {
            (_, true) if is_prose => {
                let message = "this is text, not a polynomial; a comment starts with `#`";
                return fault(extent(tokens), message);
            }
            // A name alone only shows its value, or is a command such as `restart`.
            ([_], false) => return Ok(()),
            _ => {}
        }
        match self.value(tokens, tokens) {
            Ok(expr) => self.loose.push(expr),
            Err(failure)
                if is_plain
                    && self
                        .loose
                        .iter()
                        .all(|expr| expr.at.start < tokens[0].at.start) =>
            {
                return Err(failure);
            }
            Err(_) if is_plain => {}
            Err(failure) => {
                self.forget_changed(tokens);
                if tokens[0].kind != Kind::Name
                    || tokens
                        .get(1)
                        .is_some_and(|t| t.is_any(&["^", "*", "+", "-"]))
                {
                    self.loose_fault.get_or_insert(failure);
                }
            }
        }
        Ok(())
    }

    /// Takes the system and the order of variables from a call such as `Solve[{...}, {x, y}]`.
    fn solver_call(&mut self, tokens: &[Token]) {
        let Some(solver) = tokens.iter().position(|token| token.is_any(SOLVERS)) else {
            return;
        };
        let Some(open) = tokens[solver..]
            .iter()
            .position(|token| token.nesting() > 0)
        else {
            return;
        };
        let arguments = split_commas(inside(&tokens[solver + open..]));
        let at = tokens[solver].at.clone();
        let is_name = |part: &[Token]| matches!(part, [only] if only.kind == Kind::Name);
        if arguments[0].len() > 1 && !arguments[0].iter().any(|token| token.is_any(SOLVERS)) {
            match expression::parse(&mut self.scope, arguments[0], at.clone()) {
                Ok(system) => {
                    let node = Node::List(self.scope.define(system).into_items());
                    self.loose.push(Expr {
                        node,
                        at: extent(arguments[0]),
                    });
                }
                Err(failure) => drop(self.loose_fault.get_or_insert(failure)),
            }
        }
        let variables = match arguments.get(1) {
            Some([order, rest @ ..]) if order.is_any(ORDERS) => rest,
            Some(list) if !is_name(list) => list,
            _ => return,
        };
        let parsed = expression::parse(&mut self.scope, variables, at).ok();
        self.order = parsed.as_ref().and_then(variables_of).or(self.order.take());
    }

    /// Maple and Mathematica have no rings: the characteristic is an option or a variable.
    fn characteristic(&mut self, tokens: &[Token]) -> Parsed<()> {
        if !matches!(self.scope.format, Format::Maple | Format::Mathematica) {
            return Ok(());
        }
        for (index, pair) in tokens.windows(2).enumerate() {
            if pair[0].is_any(CHARACTERISTICS) && pair[1].is_any(&["=", ":=", "->"]) {
                let rest = &tokens[index + 2..];
                let ends = |t: &Token| {
                    t.is_any(&[",", ";", ":", ">"]) || t.nesting() < 0 || t.indent.is_some()
                };
                let value = &rest[..find_outside(rest, ends).unwrap_or(rest.len())];
                let value = expression::parse(&mut self.scope, value, pair[1].at.clone())?;
                self.scope.listing.characteristic = Some(value);
            }
        }
        Ok(())
    }
}
