//! A system with its unknowns and parameters, in the solver's form.

use super::arguments;
use crate::context::Context;
use crate::groebner::Ideal;
use crate::lang::command::Call;
use crate::lang::value::{
    Formula, Fraction, List, Name, Names, RealValue, Ring, Shape, Value, arithmetic,
};
use crate::lang::{Failure, Outcome, fail, show};
use crate::poly::{Condition, Poly, Relation, System};

pub struct Problem {
    /// The unknowns, greatest first, and then the parameters in natural order.
    pub ring: Ring,
    pub unknowns: usize,
    pub system: System,
    /// From the option `mod:`, or else from the list.
    pub modulus: Option<u64>,
    command: &'static str,
}

impl Problem {
    /// For the usual arguments `(S, X?)`.
    pub fn of(call: &Call) -> Outcome<Self> {
        let unknowns = call.optional(1, |value| match value {
            Value::Fraction(_) | Value::Formula(_) if value.as_variable().is_none() => Err(value
                .mismatch("the list of unknowns")
                .note("a system is one list: [f, g]")),
            _ => arguments::variables(value),
        })?;
        Self::read(call, 0, unknowns)
    }

    /// The system at `index`, in a ring that holds the names of all arguments.
    /// Without `unknowns` there are no parameters, and the order is the list's own, or natural.
    pub fn read(call: &Call, index: usize, unknowns: Option<Vec<Name>>) -> Outcome<Self> {
        let names: Names = call.values().flat_map(Value::names).collect();
        let (own_order, own_modulus) = call.read(index, ring_of)?;
        let ring = Ring::starting_with(
            unknowns.as_ref().or(own_order).map_or(&[], |names| names),
            names,
        )?;
        let modulus = call.option("mod", arguments::prime)?;
        if let (Some(given), Some(own)) = (modulus, own_modulus)
            && given != own
        {
            return fail(format!(
                "the list is modulo {own}, and cannot be taken modulo {given}"
            ));
        }
        Ok(Self {
            unknowns: unknowns.map_or(ring.len(), |names| names.len()),
            system: call.read(index, |value| system(&call.cx, &ring, value))?,
            ring,
            modulus: modulus.or(own_modulus),
            command: call.command.name,
        })
    }

    pub fn parameters(&self) -> &[Name] {
        &self.ring[self.unknowns..]
    }

    pub fn without_parameters(self) -> Outcome<Self> {
        if self.parameters().is_empty() {
            return Ok(self);
        }
        let names = self.parameters().join(", ");
        Err(Failure::new(format!(
            "`{}` takes no parameters, and found {names}",
            self.command
        ))
        .note("list them among the unknowns, or give them values with `subs`")
        .note("`classify` and `disvar` study how the solutions depend on parameters"))
    }

    pub fn over_rationals(self) -> Outcome<Self> {
        match self.modulus {
            Some(prime) => fail(format!(
                "`{}` needs rational coefficients, and this list is modulo {prime}",
                self.command
            )),
            None => Ok(self),
        }
    }

    /// The equations, if there is nothing else.
    pub fn equations(&self) -> Outcome<&[Poly]> {
        match self.system.inequalities.is_empty() {
            true => Ok(&self.system.equations),
            false => fail(format!(
                "`{}` takes polynomial equations, with no inequality or denominator",
                self.command
            )),
        }
    }

    pub fn ideal(&self) -> Outcome<Ideal> {
        Ok(Ideal {
            nvars: self.ring.len(),
            generators: self.equations()?.to_vec(),
            modulus: self.modulus,
        })
    }

    /// A list that remembers the characteristic, and the unknowns if they are all the names.
    pub fn list(&self, polys: Vec<Poly>) -> Value {
        let variables = self.parameters().is_empty().then(|| self.ring.to_vec());
        List::new(self.ring.export_all(polys))
            .in_ring(variables, self.modulus)
            .into()
    }
}

/// The order of variables and the characteristic that a list or the lists in it carry.
pub fn ring_of(value: &Value) -> Outcome<(Option<&Vec<Name>>, Option<u64>)> {
    let (mut order, mut modulus, mut pending) = (None, None, vec![value]);
    while let Some(value) = pending.pop() {
        if let Value::List(list) = value {
            if modulus.zip(list.modulus).is_some_and(|(a, b)| a != b) {
                return fail("these lists have different characteristics");
            }
            (order, modulus) = (order.or(list.variables.as_ref()), modulus.or(list.modulus));
            pending.extend(list.items.iter().rev());
        }
    }
    Ok((order, modulus))
}

/// A polynomial, a relation, a conjunction, or lists of these, in a ring that holds their names.
pub fn system(cx: &Context, ring: &Ring, value: &Value) -> Outcome<System> {
    let (mut all, zero) = (Vec::new(), Value::from(0_usize));
    for leaf in value.leaves() {
        match leaf {
            Value::Number(_) | Value::Fraction(_) => {
                all.extend(conditions(cx, ring, leaf, Relation::EQ, &zero)?)
            }
            Value::Boolean(truth) => all.extend(conjuncts(cx, ring, &(*truth).into())?),
            Value::Formula(formula) => all.extend(conjuncts(cx, ring, formula)?),
            _ => return Err(leaf.mismatch("a system of polynomials and relations")),
        }
    }
    Ok(System::new(ring.len(), all))
}

fn conjuncts(cx: &Context, ring: &Ring, formula: &Formula) -> Outcome<Vec<Condition>> {
    match formula.shape() {
        Shape::Constant(true) => return Ok(Vec::new()),
        Shape::Constant(false) => {
            return Ok(vec![Condition::new(&Poly::one(ring.len()), Relation::EQ)]);
        }
        Shape::Relation(left, relation, right) => {
            return conditions(cx, ring, left, *relation, right);
        }
        Shape::And(all) => {
            let parts = all.iter().map(|part| conjuncts(cx, ring, part));
            return Ok(parts.collect::<Outcome<Vec<_>>>()?.concat());
        }
        Shape::Not(inner) => {
            if let [only] = &conjuncts(cx, ring, inner)?[..] {
                return Ok(vec![Condition::new(&only.poly, only.relation.negated())]);
            }
        }
        _ => {}
    }
    let text = show::abridged(&show::text(cx, &formula.clone().into())?);
    Err(Failure::new(format!(
        "a system is a conjunction of relations, and this is not: {text}"
    ))
    .note("`qe` takes any formula"))
}

/// Conditions whose conjunction is the relation: its own first, then one for each denominator.
pub fn conditions(
    cx: &Context,
    ring: &Ring,
    left: &Value,
    relation: Relation,
    right: &Value,
) -> Outcome<Vec<Condition>> {
    let mut nonzero = Vec::new();
    let mut side = |value: &Value| -> Outcome<Value> {
        let value = RealValue::simplify(cx, value.clone())?;
        let fraction = Fraction::of(&value)
            .ok_or_else(|| value.mismatch("polynomials on both sides of a relation"))?;
        let below = fraction.denominator.as_ref();
        nonzero.extend(
            below.map(|poly| Condition::new(&ring.adopt(&fraction.ring, poly), Relation::NE)),
        );
        Ok(value)
    };
    let difference = match (side(left)?, side(right)?) {
        (left, Value::Number(right)) if right == 0 => left,
        (left, right) => arithmetic::subtract(cx, &left, &right)?,
    };
    let fraction = Fraction::of(&difference).expect("both sides are fractions");
    let above = ring.adopt(&fraction.ring, &fraction.numerator);
    let own = match (relation, &fraction.denominator) {
        // Its content matters modulo a prime.
        (Relation::EQ, _) => Condition {
            poly: above,
            relation,
        },
        (Relation::NE, _) | (_, None) => Condition::new(&above, relation),
        (_, Some(below)) => Condition::new(&(above * ring.adopt(&fraction.ring, below)), relation),
    };
    Ok([own].into_iter().chain(nonzero).collect())
}
