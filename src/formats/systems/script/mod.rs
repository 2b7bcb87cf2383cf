//! Finds the system in a script. Assignments are followed; nothing is run.

mod calls;
mod changes;
mod choice;
mod normalise;

use super::expression::COLLECTORS;
use super::scope::Scope;
use super::tokens::{Kind, Token, extent, find_outside, inside, tokenise};
use super::{Expr, Format, Listing, Node, expression, ring, statements};
use crate::formats::fault::{Cause, Fault, Parsed, fault};
use changes::Dependencies;
use std::collections::HashMap;

const BASES: &[&str] = &["std", "groebner", "slimgb", "modStd", "GroebnerBasis"];
const SIGNS_OF_MATHEMATICS: &[&str] = &[
    "+", "-", "*", "/", "^", "[", "=", "==", "!=", "<", "<=", ">", ">=",
];
/// Statements that load a package, or change only how results look.
const HARMLESS: &[&str] = &[
    "using",
    "import",
    "from",
    "needsPackage",
    "loadPackage",
    "load_package",
    "rlset",
    "on",
    "off",
    "clc",
    "format",
];
const SINGULAR_TYPES: &[&str] = &["ideal", "poly", "number", "int", "bigint", "list", "def"];

pub fn read(text: &str, format: Format, wanted: Option<&str>) -> Parsed<Listing> {
    let tokens = normalise::normalise(tokenise(text, 0..text.len(), format)?, format)?;
    let mut reader = Reader {
        scope: Scope::new(format),
        assigned: HashMap::new(),
        dependencies: Dependencies::default(),
        loose: Vec::new(),
        loose_fault: None,
        order: None,
    };
    let statements = statements::split(&tokens, format)?;
    for statement in &statements {
        if !ring::declaration(&mut reader.scope, statement)? {
            reader.statement(statement)?;
        }
    }
    reader.characteristic(&statements, wanted)?;
    let system = match wanted {
        Some(name) => match reader.scope.bindings.get(name) {
            Some(binding) => binding.clone()?.into_items(),
            None => return fault(0..0, format!("the file assigns nothing to `{name}`")),
        },
        None => reader.choose()?,
    };
    let home = ring::home(&reader.scope, &system)?;
    let listing = &mut reader.scope.listing;
    if let Some(ring) = home {
        listing.variables = Some(ring.variables);
        if format != Format::Sympy {
            listing.characteristic = ring.characteristic;
        }
    }
    listing.variables = listing.variables.take().or(reader.order);
    Ok(reader.scope.finish(system))
}

/// A name that was given a value.
struct Assigned {
    /// Where in the text.
    at: usize,
    /// Its value is written as a list or an ideal, whether or not it could be read.
    is_list: bool,
}

struct Reader {
    scope: Scope,
    assigned: HashMap<String, Assigned>,
    dependencies: Dependencies,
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
    /// Follows an assignment, or keeps a loose expression. A value that cannot be read is bound as
    /// its fault, since the system may not need it.
    fn statement(&mut self, mut tokens: &[Token]) -> Parsed<()> {
        let format = self.scope.format;
        if self.clear(tokens) || self.append(tokens) {
            return Ok(());
        }
        let mut is_ideal = false;
        if let [first, second, ..] = tokens
            && second.kind == Kind::Name
            && (first.is_any(&["time", "const"])
                || (format == Format::Singular && first.is_any(SINGULAR_TYPES)))
        {
            if first.is_any(&["int", "bigint"]) {
                self.scope.integers.insert(second.text.to_string());
            }
            (is_ideal, tokens) = (first.is("ideal"), &tokens[1..]);
        }
        let sign = find_outside(tokens, |token| match format {
            Format::Maple | Format::Magma | Format::Redlog => token.is(":="),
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
                if format != Format::Macaulay2
                    && value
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
                let ideals = &mut self.scope.ideals;
                match value
                    .first()
                    .is_some_and(|own| own.is("ideal") || ideals.contains(&*own.text))
                {
                    true => ideals.insert(name.clone()),
                    false => ideals.remove(name),
                };
                let extends = parsed.is_err() && self.extends_lists(value, is_ideal);
                self.assign(name, parsed, is_ideal, opens_list, target);
                if extends && let Some(own) = self.assigned.get_mut(name) {
                    own.is_list = true;
                    self.scope.used.remove(name);
                }
                self.note_dependencies(name, tokens, value);
                Ok(())
            }
            Ok(names) if format != Format::Singular => {
                match self.value(value, target).map(Expr::into_items) {
                    Ok(items) if items.len() == names.len() => {
                        for (name, item) in names.iter().zip(items) {
                            self.assign(name, Ok(item), false, false, target);
                        }
                    }
                    _ => self.forget_targets(target),
                }
                Ok(())
            }
            _ => {
                if target.first().is_some_and(|first| first.nesting() > 0) {
                    self.solver_call(value);
                    self.forget_targets(target);
                }
                self.forget_changed(tokens);
                Ok(())
            }
        }
    }

    /// Whether a value that could not be read is a list or an ideal with more items than those
    /// that it names. If so, those are parts of the system, and count as used.
    fn extends_lists(&mut self, value: &[Token], is_ideal: bool) -> bool {
        let is_call = matches!(value, [name, open, ..] if name.kind == Kind::Name
            && open.nesting() > 0
            && inside(&value[1..]).len() + 3 == value.len());
        let collects = value.iter().take(3).any(|own| own.is_any(COLLECTORS))
            || value.first().is_some_and(|first| first.is_any(&["[", "{"]));
        let is_derived = value.iter().any(|own| own.is_any(&["for", ":"]))
            || value
                .windows(2)
                .any(|pair| pair[0].nesting() < 0 && pair[1].is("."));
        let is_sum = find_outside(value, |own| own.is_any(&["+", "cat", "union"])).is_some();
        let is_list = |token: &&Token| {
            self.assigned
                .get(&*token.text)
                .is_some_and(|own| own.is_list)
        };
        let lists: Vec<String> = value
            .iter()
            .filter(is_list)
            .map(|own| own.text.to_string())
            .collect();
        let starts_with_list = value.first().is_some_and(|first| is_list(&first));
        let extends =
            !is_derived && (collects || (is_ideal && !is_call) || (is_sum && starts_with_list));
        if extends {
            self.scope.used.extend(lists);
        }
        extends
    }

    /// `i = i, f` and `F := [op(F), f]` add to a list where it is, since a copy each time is quadratic.
    fn append(&mut self, tokens: &[Token]) -> bool {
        let (name, items) = match (tokens, self.scope.format) {
            ([name, sign, own, comma, items @ ..], Format::Singular)
                if sign.is("=") && own.is(&name.text) && comma.is(",") =>
            {
                (name, items)
            }
            ([name, sign, open, op, _, own, _, comma, items @ .., close], Format::Maple)
                if sign.is(":=")
                    && open.is("[")
                    && op.is("op")
                    && own.is(&name.text)
                    && comma.is(",")
                    && close.is("]") =>
            {
                (name, items)
            }
            _ => return false,
        };
        let Ok(more) = self.value(items, &tokens[..1]) else {
            return false;
        };
        match self.scope.bindings.get_mut(&*name.text) {
            Some(Ok(Expr {
                node: Node::List(list),
                ..
            })) => list.extend(more.into_items()),
            _ => return false,
        }
        self.scope.used.remove(&*name.text);
        true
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

    /// Binds the name, and notes whether it is a list, and so a candidate for the system.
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
        self.forget_dependents(name, target);
        let is_list = |binding: &Parsed<Expr>| {
            (binding.as_ref()).is_ok_and(|own| own.is_list() || self.scope.is_formula(own))
        };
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
        let assigned = Assigned {
            at: extent(target).start,
            is_list: is_list(&value) || ((opens_list || is_ideal || was_list) && !is_result),
        };
        self.scope.used.remove(name);
        self.assigned.insert(name.to_owned(), assigned);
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
        let first = self.scope.format.dialect().first_index;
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
            ([first, ..], false) if first.is_any(HARMLESS) && !self.scope.is_known(&first.text) => {
                return Ok(());
            }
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
                    || tokens[0].is_any(&["ForAll", "Exists", "all", "ex"])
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
}
