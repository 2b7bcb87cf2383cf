//! Values that a program gives as JSON trees. No name or string in them is ever read as code.

use super::Interpreter;
use crate::lang::syntax::{self, Action, Node};
use crate::lang::value::relation::{Misfit, relate};
use crate::lang::value::{Formula, Name, Value, arithmetic, codec, exponential};
use crate::lang::{Failure, FailureKind, Outcome, Source, fail, show};
use crate::poly::Relation;
use rug::Rational;
use serde_json::{Map, Value as Json};

/// How many values stay kept from one request to the next.
const KEPT: usize = 16;

fn malformed(tree: &Json) -> Failure {
    let text = show::abridged(&tree.to_string());
    Failure::new(format!("this is no tree of a value: {text}")).of_kind(FailureKind::Request)
}

fn name(text: &str) -> Outcome<Name> {
    match syntax::is_indeterminate(text) {
        true => Ok(text.into()),
        false => fail(format!(
            "{:?} cannot be a name in rsl",
            show::abridged(text)
        )),
    }
}

impl Interpreter {
    /// Shows the tree's value, even if that is nothing; or binds it.
    pub fn run_tree(&mut self, tree: &Json, target: Option<&str>) -> Outcome<()> {
        self.hidden = false;
        self.kept.drain(..self.kept.len().saturating_sub(KEPT));
        let value = self.tree(tree)?;
        match target {
            Some(target) if target.contains('[') => fail("a name with an index cannot be bound"),
            Some(target) => name(target).map(|target| self.bind(target, value)),
            None => self.show_forms(&value),
        }
    }

    fn tree(&mut self, tree: &Json) -> Outcome<Value> {
        let (head, parts) = match tree {
            Json::Bool(truth) => return Ok((*truth).into()),
            Json::Array(all) if let [Json::String(head), parts @ ..] = &all[..] => (&**head, parts),
            _ => return Err(malformed(tree)),
        };

        let value = match (head, parts) {
            ("number", [Json::String(digits)]) => digits
                .parse::<Rational>()
                .map_err(|_| malformed(tree))?
                .into(),
            ("name", [Json::String(text)]) => Value::variable(name(text)?),
            ("text", [Json::String(text)]) => text.as_str().into(),
            ("code", [Json::String(code)]) => self.expression(code)?,
            ("token", [Json::String(token)]) => codec::redeem(token)?,
            ("token", [Json::String(token), Json::String(key)]) => {
                let value = codec::redeem(token)?;
                self.kept.retain(|(other, _)| other != key);
                self.kept.push((key.clone(), value.clone()));
                value
            }
            ("kept", [Json::String(key)]) => self.recall(key)?,
            ("item", [whole, Json::Number(place)]) => {
                let whole = self.tree(whole)?;
                let item = place
                    .as_u64()
                    .and_then(|place| whole.to_list().ok()?.items.get(place as usize));
                item.cloned().ok_or_else(|| malformed(tree))?
            }
            ("field", [whole, Json::String(key)]) => {
                super::access::field(&self.tree(whole)?, &name(key)?)?
            }
            ("record", [Json::Object(fields)]) => {
                let field =
                    |(key, subtree): (&String, &Json)| Ok((name(key)?, self.tree(subtree)?));
                Value::record(fields.iter().map(field).collect::<Outcome<Vec<_>>>()?)
            }
            (
                "call",
                [
                    Json::String(command),
                    Json::Array(arguments),
                    Json::Object(options),
                ],
            ) => self.call_with(command, arguments, options)?,
            _ => {
                let operands = parts
                    .iter()
                    .map(|part| self.tree(part))
                    .collect::<Outcome<_>>()?;
                self.operation(head, operands)?
                    .ok_or_else(|| malformed(tree))?
            }
        };
        value.within_limits()
    }

    fn recall(&mut self, key: &str) -> Outcome<Value> {
        let Some(place) = self.kept.iter().rposition(|(other, _)| other == key) else {
            return Err(
                Failure::new("no value is kept under this key").of_kind(FailureKind::Request)
            );
        };
        let value = self.kept[place].1.clone();
        self.kept[place..].rotate_left(1);
        Ok(value)
    }

    /// `None` if there is no such operation on so many operands.
    fn operation(&self, head: &str, operands: Vec<Value>) -> Outcome<Option<Value>> {
        let cx = &self.cx;
        let scalars =
            || (operands.iter().cloned().map(arithmetic::operand)).collect::<Outcome<Vec<_>>>();
        let formulas =
            || (operands.iter().map(|operand| operand.to_formula(cx))).collect::<Outcome<Vec<_>>>();
        let relation = Relation::COMPARISONS
            .into_iter()
            .find(|relation| relation.symbol() == head);

        Ok(Some(match (head, &operands[..]) {
            ("list", _) => Value::list(operands),
            ("add", _) => arithmetic::sum(cx, scalars()?)?,
            ("multiply", _) => arithmetic::product(cx, scalars()?)?,
            ("power", [_, exponent]) => exponential::power(cx, &scalars()?[0], exponent)?,
            ("and", _) => Formula::all(formulas()?).into(),
            ("or", _) => Formula::any(formulas()?).into(),
            ("not", [operand]) => operand.to_formula(cx)?.negated().into(),
            ("implies", [a, b]) => a.to_formula(cx)?.implies(b.to_formula(cx)?).into(),
            ("iff", [a, b]) => a.to_formula(cx)?.iff(b.to_formula(cx)?).into(),
            (_, [a, b]) if let Some(relation) = relation => {
                relate(cx, a, relation, b, Misfit::Refused)?
            }
            _ => return Ok(None),
        }))
    }

    /// Exactly one expression, which sees the session's bindings.
    fn expression(&mut self, code: &str) -> Outcome<Value> {
        let source = Source::new("<code>", code);
        match &syntax::parse(&source)?[..] {
            [only] if let Action::Evaluate(expr) = &only.action => {
                let value = self.inside(&source, Vec::new(), |this| {
                    this.inspect_expression(only)?;
                    this.evaluate(expr)
                });
                self.report_run_together_names();
                value
            }
            _ => Err(Failure::new("expected one expression").of_kind(FailureKind::Syntax)),
        }
    }

    /// The call is written out with the command's own words, such as `solve(S, X, bits: bits)`, and
    /// those hold the values. So errors have a text to point at.
    fn call_with(
        &mut self,
        name: &str,
        arguments: &[Json],
        options: &Map<String, Json>,
    ) -> Outcome<Value> {
        let Some(command) = self.command(name) else {
            let known = self.commands().map(|command| command.name);
            return Err(Failure::new(format!("unknown command `{name}`")).suggest(name, known));
        };
        command.check_count(arguments.len())?;

        let mut locals: Vec<(Name, Value)> = Vec::new();
        let mut words: Vec<String> = Vec::new();
        for (place, argument) in arguments.iter().enumerate() {
            let last = command.parameters.len() - 1;
            let stem = command.parameters[place.min(last)].trim_end_matches(['?', '.']);
            let word = match place > last {
                true => format!("{stem}{}", place - last + 1),
                false => stem.to_owned(),
            };
            locals.push((word.as_str().into(), self.tree(argument)?));
            words.push(word);
        }
        for (option, argument) in options {
            command.check_option(option)?;
            locals.push((format!("{option}_").into(), self.tree(argument)?));
            words.push(format!("{option}: {option}_"));
        }

        let source = Source::new("<call>", format!("{}({})", command.name, words.join(", ")));
        let statements = syntax::parse(&source)?;
        let Node::Apply(application) = &*statements[0].expr().node else {
            unreachable!("the text is a call");
        };
        self.inside(&source, locals, |this| {
            this.call_command(command, application)
        })
    }
}
