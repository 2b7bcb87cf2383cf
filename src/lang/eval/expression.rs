//! The value of each kind of expression.

use super::{Interpreter, constants};
use crate::base::limits;
use crate::lang::syntax::{Clause, Expr, Node};
use crate::lang::value::relation::{Misfit, relate};
use crate::lang::value::{Formula, Need, Shape, Value, arithmetic, exponential};
use crate::lang::{Failure, Outcome, deeper, show};
use crate::poly::Relation;
use rug::Integer;

/// Bounds the stack when a recursion and a deep expression multiply.
const DEEPEST: u64 = 40 * limits::RECURSION.most;

impl Interpreter {
    pub(super) fn evaluate(&mut self, expr: &Expr) -> Outcome<Value> {
        self.nesting += 1;
        let outcome = match self.nesting > DEEPEST {
            true => Err(limits::RECURSION.exceeded().into()),
            false => deeper(|| self.dispatch(expr)),
        };
        self.nesting -= 1;
        // A step that was cut short may have passed for an answer.
        (self.cx.spend(0.0).map_err(Failure::from).and(outcome))
            .and_then(Value::within_limits)
            .map_err(|failure| failure.at(expr.span))
    }

    /// Evaluates and converts; a failure of the conversion underlines the expression.
    pub(super) fn evaluate_as<T>(
        &mut self,
        expr: &Expr,
        convert: impl FnOnce(&Self, Value) -> Outcome<T>,
    ) -> Outcome<T> {
        let value = self.evaluate(expr)?;
        convert(self, value).map_err(|failure| failure.at(expr.span))
    }

    pub(super) fn evaluate_all(&mut self, exprs: &[Expr]) -> Outcome<Vec<Value>> {
        exprs.iter().map(|expr| self.evaluate(expr)).collect()
    }

    fn dispatch(&mut self, expr: &Expr) -> Outcome<Value> {
        if self.split_product(expr).is_some() {
            return self.product(&[(false, expr.clone())]);
        }
        Ok(match &*expr.node {
            Node::Number(number) => number.clone().into(),
            Node::Boolean(truth) => (*truth).into(),
            Node::Text(text) => Value::Text(text.clone()),
            Node::Name(name) => self.name(name),
            Node::Term => self.term(expr.span)?,
            Node::Group(inner) => self.evaluate(inner)?,
            Node::List(items) => self.list(items)?,
            Node::Record(fields) => {
                let fields = fields
                    .iter()
                    .map(|field| Ok((field.name.clone(), self.evaluate(&field.value)?)));
                Value::record(fields.collect::<Outcome<Vec<_>>>()?)
            }
            Node::Comprehension(body, clauses) => {
                let mut items = Vec::new();
                self.comprehension(body, clauses, &mut items)?;
                Value::list(items)
            }
            Node::Range(first, last) => self.range(first, last)?,
            Node::Sum(terms) => self.sum(terms)?,
            Node::Product(factors) => self.product(factors)?,
            Node::Negate(inner) => {
                self.evaluate_as(inner, |this, value| arithmetic::negate(&this.cx, &value))?
            }
            Node::Power(base, exponent) => self.power(base, exponent)?,
            Node::Compare(first, links) => self.comparison(first, links, Misfit::Refused)?,
            Node::Not(inner) => self.formula(inner)?.negated().into(),
            Node::And(operands) => self.junction(true, operands, Self::formula)?.into(),
            Node::Or(operands) => self.junction(false, operands, Self::formula)?.into(),
            Node::Implies(premise, conclusion) => match self.formula(premise)? {
                premise if premise.truth() == Some(false) => true.into(),
                premise => premise.implies(self.formula(conclusion)?).into(),
            },
            Node::Iff(left, right) => self.formula(left)?.iff(self.formula(right)?).into(),
            Node::If(condition, yes, no) => {
                let branch = if self.condition(condition)? { yes } else { no };
                self.evaluate(branch)?
            }
            Node::Apply(application) => self.apply(application)?,
            Node::Index(base, indices) => self.index(base, indices)?,
            Node::Field(base, name) => self.field(base, name)?,
        })
    }

    pub(super) fn name(&mut self, name: &str) -> Value {
        self.suspicions.traces.has_unit |= name == constants::UNIT && self.constant(name).is_some();
        if let Some(traces) = self.suspicions.traces_of.get(name)
            && self.locals.iter().all(|(local, _)| &**local != name)
        {
            self.suspicions.traces.add(traces.clone());
        }
        match self.lookup(name) {
            Some(value) => value.clone(),
            None => Value::variable(self.note_indeterminate(name)),
        }
    }

    /// `[1..5]` is the range itself, as in other systems.
    fn list(&mut self, items: &[Expr]) -> Outcome<Value> {
        match items {
            [only] if matches!(*only.node, Node::Range(..)) => self.evaluate(only),
            _ => {
                if !self.suspicions.is_reading_values {
                    self.refuse_shared_bound(items)?;
                }
                Ok(Value::list(self.evaluate_all(items)?))
            }
        }
    }

    fn comprehension(
        &mut self,
        body: &Expr,
        clauses: &[Clause],
        items: &mut Vec<Value>,
    ) -> Outcome<()> {
        deeper(|| match clauses.split_first() {
            None => {
                limits::LIST_LENGTH.check((items.len() + 1) as f64)?;
                items.push(self.evaluate(body)?);
                Ok(())
            }
            Some((Clause::If(condition), rest)) => match self.condition(condition)? {
                true => self.comprehension(body, rest, items),
                false => Ok(()),
            },
            Some((Clause::For(name, list), rest)) => {
                let values = self.evaluate(list)?;
                let values = values.to_list().map_err(|failure| failure.at(list.span))?;
                values.items.iter().try_for_each(|value| {
                    self.locals.push((name.clone(), value.clone()));
                    let outcome = self.comprehension(body, rest, items);
                    self.locals.pop();
                    outcome
                })
            }
        })
    }

    fn range(&mut self, first: &Expr, last: &Expr) -> Outcome<Value> {
        let first = self.evaluate_as(first, |_, value| value.to_integer())?;
        let last = self.evaluate_as(last, |_, value| value.to_integer())?;
        let length = (last - &first + 1_u32).max(Integer::new()).to_f64();
        limits::LIST_LENGTH.check(length)?;
        Ok(Value::list(
            (0..length as usize).map(|step| Integer::from(&first + step)),
        ))
    }

    fn product(&mut self, factors: &[(bool, Expr)]) -> Outcome<Value> {
        let mut values = Vec::new();
        for (place, (divides, factor)) in factors.iter().enumerate() {
            let mut divides = *divides;
            let mut factor = factor.clone();
            while let Some((head, tail)) = self.split_product(&factor) {
                self.refuse_application(&head, divides, &tail)?;
                values.push(self.factor(divides, &head)?);
                divides = false;
                factor = tail;
            }
            if let Some((_, next)) = factors.get(place + 1) {
                self.refuse_application(&factor, divides, next)?;
            }
            values.push(self.factor(divides, &factor)?);
        }
        arithmetic::product(&self.cx, values)
    }

    fn factor(&mut self, divides: bool, expr: &Expr) -> Outcome<Value> {
        self.evaluate_as(expr, |this, value| match divides {
            true => arithmetic::reciprocal(&this.cx, &value),
            false => arithmetic::operand(value),
        })
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Outcome<Value> {
        let base = self.factor(false, base)?;
        let value = self.evaluate(exponent)?;
        exponential::power(&self.cx, &base, &value).map_err(|failure| match value.to_rational() {
            Some(_) => failure,
            None => failure.at(exponent.span),
        })
    }

    fn comparison(
        &mut self,
        first: &Expr,
        links: &[(Relation, Expr)],
        misfit: Misfit,
    ) -> Outcome<Value> {
        let mut left = self.evaluate(first)?;
        let mut parts = Vec::new();
        for (relation, right) in links {
            let is_loop = matches!(*right.node, Node::Range(..)) && left.as_variable().is_some();
            if is_loop {
                return Err(Failure::new("a variable cannot be compared with a range")
                    .note("a loop is written sum(x[i] for i in 1..n)"));
            }
            let right = self.evaluate(right)?;
            let part = relate(&self.cx, &left, *relation, &right, misfit)?;
            if links.len() == 1 {
                return Ok(part);
            }
            parts.push(part.to_formula(&self.cx)?);
            left = right;
        }
        Ok(Formula::all(parts).into())
    }

    fn formula(&mut self, expr: &Expr) -> Outcome<Formula> {
        self.evaluate_as(expr, |this, value| value.to_formula(&this.cx))
    }

    /// Stops at the first operand that decides it, so that one operand may guard the next.
    fn junction(
        &mut self,
        neutral: bool,
        operands: &[Expr],
        read: fn(&mut Self, &Expr) -> Outcome<Formula>,
    ) -> Outcome<Formula> {
        let mut formulas = Vec::new();
        for operand in operands {
            let formula = read(self, operand)?;
            if formula.truth() == Some(!neutral) {
                return Ok(formula);
            }
            formulas.push(formula);
        }
        Ok(Formula::junction(neutral, formulas))
    }

    fn condition(&mut self, expr: &Expr) -> Outcome<bool> {
        let formula = self.test(expr)?;
        (self.truth(&formula.into())).map_err(|failure| failure.at(expr.span))
    }

    /// As `formula`, but lists of different shapes are merely unequal.
    fn test(&mut self, expr: &Expr) -> Outcome<Formula> {
        let outcome = deeper(|| match &*expr.node {
            Node::Group(inner) => self.test(inner),
            Node::Not(inner) => Ok(self.test(inner)?.negated()),
            Node::And(operands) => self.junction(true, operands, Self::test),
            Node::Or(operands) => self.junction(false, operands, Self::test),
            Node::Compare(first, links) => self
                .comparison(first, links, Misfit::Unequal)?
                .to_formula(&self.cx),
            _ => self.formula(expr),
        });
        outcome.map_err(|failure| failure.at(expr.span))
    }

    /// The truth of a condition that has to be decided now.
    pub fn truth(&self, value: &Value) -> Outcome<bool> {
        let formula = value.to_formula(&self.cx)?;
        if let Some(truth) = evident_truth(&formula) {
            return Ok(truth);
        }
        let text = show::abridged(&show::text(&self.cx, &formula.into())?);
        Err(Failure::new(format!(
            "cannot tell whether this condition is true or false: {text}"
        ))
        .note("`subs` gives values to its variables; f is the zero polynomial when degree(f) < 0")
        .note("f and g agree wherever both are defined when cancel(f - g) = 0")
        .note("L and M are written alike when exact(L) = exact(M)"))
    }
}

/// It sees through a domain that is the whole space, such as `x^2 + 1 != 0`.
fn evident_truth(formula: &Formula) -> Option<bool> {
    match formula.shape() {
        Shape::Relation(left, Relation::NE, Value::Number(zero)) if *zero == 0 => {
            Need::NonZero(left.clone()).is_evident().then_some(true)
        }
        Shape::Not(inner) => evident_truth(inner).map(|truth| !truth),
        Shape::And(parts) => parts
            .iter()
            .all(|part| deeper(|| evident_truth(part)) == Some(true))
            .then_some(true),
        _ => formula.truth(),
    }
}
