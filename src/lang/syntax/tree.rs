//! The syntax tree.

use crate::lang::{Name, Outcome, Source, Span, fail};
use crate::poly::Relation;
use rug::Rational;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::sync::Arc;

pub struct Statement {
    pub action: Action,
    pub span: Span,
    /// It ended in `:`.
    pub hidden: bool,
}

impl Statement {
    /// What it computes or, of a function, the body.
    pub fn expr(&self) -> &Expr {
        match &self.action {
            Action::Evaluate(expr) | Action::Bind(_, expr) => expr,
            Action::Define(function) => &function.body,
        }
    }
}

pub enum Action {
    Evaluate(Expr),
    Bind(Name, Expr),
    Define(Arc<Function>),
}

#[derive(Clone)]
pub struct Expr {
    pub node: Arc<Node>,
    pub span: Span,
}

impl Expr {
    pub fn new(node: Node, span: Span) -> Self {
        Self {
            node: Arc::new(node),
            span,
        }
    }
}

pub enum Node {
    Number(Rational),
    Boolean(bool),
    Text(Arc<str>),
    Name(Name),
    /// A term such as `3/4*x^2*y`, read from the source when it is evaluated.
    Term,
    /// Parentheses, which shield a call from being read as a product with what is outside.
    Group(Expr),
    List(Vec<Expr>),
    Record(Vec<NamedArgument>),
    Comprehension(Expr, Vec<Clause>),
    Range(Expr, Expr),
    /// Each term, and whether it is subtracted.
    Sum(Vec<(bool, Expr)>),
    /// Each factor, and whether it divides.
    Product(Vec<(bool, Expr)>),
    Negate(Expr),
    Power(Expr, Expr),
    Compare(Expr, Vec<(Relation, Expr)>),
    Not(Expr),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    Implies(Expr, Expr),
    Iff(Expr, Expr),
    If(Expr, Expr, Expr),
    /// A call, or a product such as `x(y + 1)`: only the evaluator can tell.
    Apply(Box<Application>),
    Index(Expr, Vec<Expr>),
    Field(Expr, Name),
}

pub struct Application {
    pub name: Name,
    pub name_span: Span,
    /// A space stands between the name and the parenthesis.
    pub spaced: bool,
    pub arguments: Vec<Expr>,
    pub options: Vec<NamedArgument>,
}

pub struct NamedArgument {
    pub name: Name,
    pub name_span: Span,
    pub value: Expr,
}

pub enum Clause {
    For(Name, Expr),
    If(Expr),
}

pub struct Function {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Expr,
    pub source: Arc<Source>,
    pub span: Span,
}

impl Function {
    pub fn parse(definition: &str) -> Outcome<Arc<Self>> {
        let statements = super::parse(&Source::new("<definition>", definition))?;
        match &statements[..] {
            [
                Statement {
                    action: Action::Define(function),
                    ..
                },
            ] => Ok(function.clone()),
            _ => fail("expected the definition of one function, such as \"f(n) := x^n\""),
        }
    }

    pub fn signature(&self) -> String {
        format!("{}({})", self.name, self.parameters.join(", "))
    }

    /// The definition as it was typed.
    pub fn text(&self) -> &str {
        self.span.of(&self.source.text)
    }
}

/// A function travels as the text of its definition.
pub mod as_text {
    use super::*;

    pub fn serialize<S: Serializer>(function: &Function, serializer: S) -> Result<S::Ok, S::Error> {
        function.text().serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<Arc<Function>, D::Error> {
        Function::parse(&String::deserialize(input)?)
            .map_err(|failure| de::Error::custom(failure.render()))
    }
}
