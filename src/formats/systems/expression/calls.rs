//! The functions that have a meaning in rsl: radicals, angles, and SymPy's constructors.

use super::{Parser, logic};
use crate::formats::fault::{Parsed, fault};
use crate::formats::systems::Format;
use crate::formats::systems::tokens::{Kind, Token};
use crate::formats::{Expr, Function, Node, is_digits};
use crate::poly::Relation;

/// Some programs write them with a capital.
const FUNCTIONS: &[(&str, Function)] = &[
    ("sqrt", Function::Root(2)),
    ("cuberoot", Function::Root(3)),
    ("abs", Function::Abs),
    ("cos", Function::Cos),
    ("sin", Function::Sin),
    ("tan", Function::Tan),
    ("max", Function::Max),
    ("min", Function::Min),
];
const RELATIONS: &[(&str, Relation)] = &[
    ("Eq", Relation::EQ),
    ("Ne", Relation::NE),
    ("Lt", Relation::LT),
    ("Le", Relation::LE),
    ("Gt", Relation::GT),
    ("Ge", Relation::GE),
];
const PI: &[&str] = &["pi", "Pi", "π"];

impl Parser<'_, '_> {
    /// The value of the call that starts with this name, if it is one of these.
    pub(super) fn call(&mut self, name: &Token) -> Parsed<Option<Node>> {
        let format = self.scope.format;
        if let Some(connective) = logic::connective(format, &name.text) {
            return self.connect(name, connective).map(Some);
        }
        // MATLAB keeps a number exact by quoting it.
        if let [_, text, close, ..] = self.tokens
            && name.is("sym")
            && text.kind == Kind::Text
            && close.is(")")
        {
            let (top, bottom) = text.text.split_once('/').unwrap_or((&text.text, "1"));
            let number = |divides: bool, digits: &str| {
                let node = is_digits(digits).then(|| Node::Number(digits.into()))?;
                Some((
                    divides,
                    Expr {
                        node,
                        at: text.at.clone(),
                    },
                ))
            };
            if let (Some(top), Some(bottom)) = (number(false, top), number(true, bottom)) {
                (self.tokens, self.last) = (&self.tokens[3..], close.at.clone());
                return Ok(Some(Node::Product(vec![top, bottom])));
            }
        }
        let relation = RELATIONS.iter().find(|own| name.is(own.0));
        if format == Format::Sympy && (relation.is_some() || name.is("Rational")) {
            let Ok([left, right]) = <[Expr; 2]>::try_from(self.operands()?) else {
                return fault(
                    name.at.clone(),
                    format!("`{}` takes two arguments", name.text),
                );
            };
            return Ok(Some(match relation {
                Some(&(_, relation)) => Node::Relation(relation, Box::new([left, right])),
                None => Node::Product(vec![(false, left), (true, right)]),
            }));
        }
        let is_named = |word: &str| match format {
            Format::Mathematica => {
                name.text.starts_with(char::is_uppercase) && name.text.eq_ignore_ascii_case(word)
            }
            Format::Sympy => name.text.eq_ignore_ascii_case(word),
            _ => name.is(word),
        };
        let found = FUNCTIONS.iter().find(|own| is_named(own.0));
        let Some(&(_, function)) = found.filter(|_| format.dialect().has_functions) else {
            return Ok(None);
        };
        let outer = std::mem::replace(&mut self.in_trigonometry, function.takes_angle());
        let operands = self.operands()?;
        self.in_trigonometry = outer;
        match (function, operands.len()) {
            (_, 1) | (Function::Max | Function::Min, 2..) => {
                Ok(Some(Node::Call(function, operands)))
            }
            _ => fault(
                name.at.clone(),
                format!("`{}` takes one argument", name.text),
            ),
        }
    }

    /// Inside a sine or a cosine, rsl takes the name `pi` for the number.
    pub(super) fn pi(&self, name: &Token) -> Option<Parsed<Node>> {
        if !self.in_trigonometry || !name.is_any(PI) {
            return None;
        }
        if self.scope.bindings.contains_key(&*name.text) {
            return None;
        }
        let is_number = (self.scope.format == Format::Plain
            || name.is_any(self.scope.format.constants()))
            && !self.scope.declared.contains(&*name.text);
        Some(match is_number {
            true => Ok(Node::Variable("pi".into())),
            false => fault(
                name.at.clone(),
                "this is a variable here, and an angle cannot have its name",
            ),
        })
    }

    /// The arguments in the brackets that follow, each by itself.
    pub(super) fn arguments(&mut self) -> Parsed<Vec<Expr>> {
        let opens = self.take_if(|token| token.kind == Kind::Symbol);
        let close = if opens.is_some_and(|open| open.is("[")) {
            "]"
        } else {
            ")"
        };
        let mut arguments = vec![self.formula()?];
        while self.take(&[","]).is_some() {
            arguments.push(self.formula()?);
        }
        match self.take(&[close]) {
            Some(_) => Ok(arguments),
            None => self.unexpected(),
        }
    }

    fn operands(&mut self) -> Parsed<Vec<Expr>> {
        self.arguments()?.into_iter().map(Expr::operand).collect()
    }
}
