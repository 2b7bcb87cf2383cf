//! A forgotten comma, which makes one item of two lines.

use crate::lang::eval::Interpreter;
use crate::lang::syntax::{Expr, Node, Statement};
use crate::lang::warning::Topic;
use crate::lang::{Span, deeper};

impl Interpreter {
    pub(super) fn warn_of_missing_commas(&mut self, statement: &Statement) {
        let text = statement.span.of(&self.source.text);
        if !text.contains('\n') {
            return;
        }
        let mut joins = Vec::new();
        self.find_joins(statement.expr(), false, &mut joins);
        let Some(&first) = joins.iter().min_by_key(|span| span.start) else {
            return;
        };
        let effect = match first.of(&self.source.text).starts_with('[') {
            true => "is an index into",
            false => "multiplies",
        };
        let mut warning = self
            .warning(
                Topic::MissingComma(text.into()),
                first,
                format!("a comma may be missing: this {effect} the end of the line before"),
            )
            .note("end that line with a comma or, for a product, with `*`");
        if joins.len() > 1 {
            warning = warning.note(format!("{} lines are joined in this way", joins.len()));
        }
        self.warn(warning);
    }

    /// Gathers what starts a line and has no operator before it, where a comma could stand.
    fn find_joins(&self, expr: &Expr, takes_commas: bool, joins: &mut Vec<Span>) {
        let next_line = |end: usize| {
            let length = line_break(&self.source.text[end..expr.span.end])?;
            takes_commas.then_some(Span::new(end + length, expr.span.end))
        };
        let takes_commas = match &*expr.node {
            Node::Product(factors) => {
                joins.extend(factors.windows(2).filter_map(|pair| {
                    let (before, after) = (pair[0].1.span, pair[1].1.span);
                    (next_line(before.end)?.start == after.start).then_some(after)
                }));
                takes_commas
            }
            Node::Apply(application) if self.is_callable(&application.name) => true,
            Node::Apply(application) => {
                joins.extend(next_line(application.name_span.end));
                false
            }
            Node::Index(base, _) => {
                joins.extend(next_line(base.span.end));
                takes_commas
            }
            Node::List(_) | Node::Comprehension(..) | Node::Record(_) => true,
            // Parentheses around one expression are how a long product is wrapped.
            Node::Group(_) => false,
            _ => takes_commas,
        };
        for part in expr.parts() {
            deeper(|| self.find_joins(part, takes_commas, joins));
        }
    }
}

/// The length of the spaces and comments that the text starts with, if they hold a line break.
fn line_break(text: &str) -> Option<usize> {
    let mut rest = text.trim_start();
    while rest.starts_with('#') {
        rest = rest.trim_start_matches(|c| c != '\n').trim_start();
    }
    let length = text.len() - rest.len();
    text[..length].contains('\n').then_some(length)
}
