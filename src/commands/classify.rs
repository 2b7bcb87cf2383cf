//! `classify`, and the count at given values of the parameters.

use super::parameters::needs_a_parameter;
use super::{generic, question};
use crate::bridge::decision;
use crate::bridge::lowering::{Lowering, Parameters};
use crate::bridge::problem::{require_rationals, ring_of};
use crate::bridge::{arguments, cases, logic};
use crate::lang::Outcome;
use crate::lang::eval::command::Call;
use crate::lang::value::substitute::Substitution;
use crate::lang::value::{
    Formula, Name, Names, RealValue, Record, RecordKind, Ring, Shape, Signature, Value,
};
use crate::poly::Relation;
use crate::roots::Real;
use crate::runtime::context::Context;
use crate::union::{Classified, Count, Effort, Rule, Union};

pub fn classify(call: &mut Call) -> Outcome<Value> {
    require_rationals("`classify`", call.read(0, ring_of)?.1)?;
    let unknowns = call.read(1, arguments::variables)?;
    let effort = match (call.flag("complete")?, call.switch("cells")?) {
        (true, _) => Effort::Complete,
        (_, Some(false)) => Effort::Regions,
        (_, Some(true)) => Effort::Cells,
        (_, None) => Effort::Affordable,
    };

    let question = call.read(0, |system| {
        let stated = cases::requirements(system)?.into_iter().flat_map(conjuncts);
        let is_on_parameters = |condition: &Formula| {
            !Value::from(condition.clone())
                .names()
                .iter()
                .any(|name| unknowns.contains(name))
        };
        let domain = Formula::all(stated.filter(is_on_parameters));
        Question::new(&call.cx, system, domain, unknowns, system.names())
    })?;
    if question.parameters.is_empty() {
        return Err(needs_a_parameter("classify"));
    }
    question.classification(&call.cx, effort, call.switch("cells")? != Some(false))
}

/// For the system of a classification after a substitution, and the images of its parameters.
pub fn again(
    cx: &Context,
    record: &Record,
    system: &Value,
    domain: &Value,
    unknowns: Vec<Name>,
    parameters: &Value,
) -> Outcome<Value> {
    let question = Question::kept(cx, system, domain, unknowns, parameters)?;
    if question.parameters.is_empty() {
        return Ok(count(question.union.real_count(cx)?));
    }
    let has_cells = record.get("cells").is_some();
    let effort = if has_cells {
        Effort::Affordable
    } else {
        Effort::Regions
    };
    question.classification(cx, effort, has_cells)
}

/// The field `cells` of a classification that was made without it.
pub fn deferred_field(cx: &Context, owner: &Value, name: &str) -> Outcome<Option<Value>> {
    let record = match owner {
        Value::Record(record) if record.kind == RecordKind::Classification && name == "cells" => {
            record
        }
        _ => return Ok(None),
    };
    let fields = ["system", "domain", "unknowns", "parameters"].map(|name| record.get(name));
    let [Some(system), Some(domain), Some(unknowns), Some(parameters)] = fields else {
        return Ok(None);
    };
    let question = Question::kept(
        cx,
        system,
        domain,
        arguments::variables(unknowns)?,
        parameters,
    )?;
    if question.parameters.is_empty() {
        return Ok(None);
    }
    Ok(question
        .classification(cx, Effort::Cells, true)?
        .field("cells"))
}

fn count(count: Count) -> Value {
    match count {
        Count::Finite(number) => number.into(),
        Count::Infinite => "infinite".into(),
    }
}

fn conjuncts(formula: Formula) -> Vec<Formula> {
    match formula.shape() {
        Shape::And(parts) => parts.iter().cloned().flat_map(conjuncts).collect(),
        _ => vec![formula],
    }
}

struct Question {
    typed: Formula,
    /// The conditions that were typed without an unknown.
    domain: Formula,
    unknowns: Vec<Name>,
    /// In the unknowns with their helpers, and then the parameters.
    union: Union,
    variables: usize,
    parameters: Ring,
}

/// A value for each parameter.
type Sample = Vec<(Name, Value)>;

/// The parts of a classification, as values.
struct Answer {
    /// Where some condition fails for all values of the unknowns, so that the solver has not counted.
    unstudied: Formula,
    boundary: Vec<Value>,
    undecided: Formula,
    cells: Option<Vec<(Sample, Count)>>,
    regions: Vec<Region>,
}

/// Where the number of solutions is `count`.
struct Region {
    count: Count,
    formula: Formula,
    sample: Option<Sample>,
}

impl Question {
    /// The parameters are the `names` that are no unknowns.
    fn new(
        cx: &Context,
        system: &Value,
        domain: Formula,
        unknowns: Vec<Name>,
        mut names: Names,
    ) -> Outcome<Self> {
        let typed = Formula::all(cases::requirements(system)?);
        let (lowering, lowered, variables) =
            Lowering::of_problem(cx, &typed, unknowns.clone(), Parameters::Defined)?;
        lowering.require_algebraic()?;
        names.retain(|name| !unknowns.contains(name));
        let ring = Ring::starting_with(&variables, names)?;
        Ok(Self {
            union: cases::union(cx, &ring, None, &lowered.into())?,
            parameters: Ring::new(ring[variables.len()..].to_vec())?,
            variables: variables.len(),
            typed,
            domain,
            unknowns,
        })
    }

    /// From the fields of a classification.
    fn kept(
        cx: &Context,
        system: &Value,
        domain: &Value,
        unknowns: Vec<Name>,
        parameters: &Value,
    ) -> Outcome<Self> {
        let names = Value::list([system.clone(), parameters.clone()]).names();
        Self::new(cx, system, domain.to_formula(cx)?, unknowns, names)
    }

    /// A condition may lose its unknowns, as `a*x = b` does at `a = 0`. Where it fails there is no solution.
    fn add_unstudied(&self, cx: &Context, answer: &mut Answer) -> Outcome<()> {
        let outside = Formula::all([self.domain.clone(), answer.unstudied.clone()]);
        let Some(point) = decision::typed_witness(cx, &outside)? else {
            return Ok(());
        };

        let none = Count::Finite(0);
        let coordinate = |name: &Name| (name.clone(), point.field(name).unwrap_or(0_usize.into()));
        let sample: Sample = self.parameters.iter().map(coordinate).collect();
        match answer
            .regions
            .first_mut()
            .filter(|region| region.count == none)
        {
            Some(region) => region.formula = Formula::any([region.formula.clone(), outside]),
            None => answer.regions.insert(
                0,
                Region {
                    count: none,
                    formula: outside,
                    sample: Some(sample),
                },
            ),
        }
        Ok(())
    }

    fn classification(&self, cx: &Context, effort: Effort, wants_cells: bool) -> Outcome<Value> {
        let mut answer = answer(cx, &self.union, self.variables, &self.parameters, effort)?;
        self.add_unstudied(cx, &mut answer)?;
        let cells = answer.cells.filter(|_| wants_cells);
        if wants_cells && cells.is_none() {
            cx.notice("classify: the cells are too costly and were left out, so a region without a sample may be empty; `cells: true` computes them");
        }

        let region = |region: Region| {
            let mut fields = vec![
                ("count", count(region.count)),
                ("formula", region.formula.into()),
            ];
            fields.extend(
                cells
                    .is_none()
                    .then(|| ("seen", region.sample.is_some().into())),
            );
            fields.extend(
                region
                    .sample
                    .map(|sample| ("sample", Value::record(sample))),
            );
            Value::record(fields)
        };
        let cell = |(sample, number): (Sample, Count)| {
            Value::record([("sample", Value::record(sample)), ("count", count(number))])
        };

        let mut fields = vec![("boundary", Value::list(answer.boundary))];
        let regions = Value::list(answer.regions.into_iter().map(region));
        fields.extend(cells.map(|cells| ("cells", Value::list(cells.into_iter().map(cell)))));
        fields.push(("regions", regions));
        fields.push(("undecided", answer.undecided.into()));
        fields.push(("domain", self.domain.clone().into()));
        fields.extend(question::fields(self.typed.clone().into(), &self.unknowns));
        fields.push((
            "parameters",
            Value::list(self.parameters.iter().cloned().map(Value::variable)),
        ));
        Ok(Value::record_of(RecordKind::Classification, fields))
    }
}

/// A parameter that an equation gives as a polynomial in the others is put aside first.
fn answer(
    cx: &Context,
    union: &Union,
    unknowns: usize,
    ring: &Ring,
    effort: Effort,
) -> Outcome<Answer> {
    let Some((dependent, image)) = union.dependent_parameter(unknowns) else {
        return exported(cx, ring, union.classify(cx, unknowns, effort)?);
    };
    let kept = Vec::from_iter(
        (0..unknowns + ring.len()).filter(|&variable| variable != unknowns + dependent),
    );
    let on_graph = union.map(kept.len(), |poly| {
        poly.substitute(unknowns + dependent, &image.pad(unknowns, 0))
            .select(&kept)
    });
    let mut others = ring.to_vec();
    let name = others.remove(dependent);
    let mut found = answer(cx, &on_graph, unknowns, &Ring::new(others)?, effort)?;

    let excess = crate::poly::Poly::variable(ring.len(), dependent) - &image;
    let equation = logic::export(ring, &crate::formula::Formula::sign(&excess, Relation::EQ));
    let off_graph = logic::export(ring, &crate::formula::Formula::sign(&excess, Relation::NE));
    let image = ring.export(image);
    let completed = |sample: &mut Sample| -> Outcome<()> {
        let value = Substitution::of(cx, sample.iter().cloned().collect()).apply(&image)?;
        sample.insert(dependent, (name.clone(), value));
        Ok(())
    };

    found.undecided = Formula::all([equation.clone(), found.undecided]);
    found.unstudied = Formula::any([off_graph, found.unstudied]);
    found
        .cells
        .iter_mut()
        .flatten()
        .try_for_each(|(sample, _)| completed(sample))?;
    for Region {
        formula, sample, ..
    } in &mut found.regions
    {
        *formula = Formula::all([equation.clone(), formula.clone()]);
        sample.iter_mut().try_for_each(completed)?;
    }
    Ok(found)
}

/// The solver's classification as values. The ring is that of the parameters.
fn exported(cx: &Context, ring: &Ring, found: Classified) -> Outcome<Answer> {
    let sample = |coordinates: Vec<Real>| {
        ring.iter()
            .cloned()
            .zip(coordinates.into_iter().map(RealValue::value_of))
            .collect()
    };
    let formula = |formula: &crate::formula::Formula| logic::export(ring, formula);
    let compared = |side: &Value, relation: Relation, number: i64| {
        Formula::relation(side.clone(), relation, number.into())
            .computed(true)
            .settled(cx)
    };

    let mut boundary = ring.export_all(found.boundary);
    let mut undecided = formula(&found.undecided);
    let mut is_regular = Formula::from(true);
    if let Some(rows) = found.determinant {
        let matrix = Value::list(
            rows.into_iter()
                .map(|row| Value::list(ring.export_all(row))),
        );
        let determinant = Signature::determinant(matrix).into_value(cx)?;
        let is_singular = Formula::all([
            formula(&found.domain),
            compared(&determinant, Relation::EQ, 0)?,
        ]);
        undecided = Formula::any([undecided, is_singular]);
        is_regular = compared(&determinant, Relation::NE, 0)?;
        boundary.push(determinant);
    }

    let matrices = found.tally.iter().flat_map(|tally| &tally.matrices);
    let signature = Signature::of(
        matrices
            .map(|matrix| generic::export_matrix(ring, matrix))
            .collect(),
    )
    .into_value(cx)?;

    let mut regions = Vec::new();
    for region in found.regions {
        let mut parts = vec![formula(&region.formula)];
        if let Some(Rule {
            signs,
            elsewhere,
            total,
        }) = &region.rule
        {
            let by_signature = Formula::all([
                formula(elsewhere),
                compared(&signature, Relation::EQ, *total)?,
            ]);
            parts.push(Formula::any([formula(signs), by_signature]));
        }
        parts.push(is_regular.clone());
        regions.push(Region {
            count: region.count,
            formula: Formula::all(parts),
            sample: region.sample.map(sample),
        });
    }

    let cell = |(coordinates, count): (Vec<Real>, Count)| (sample(coordinates), count);
    Ok(Answer {
        unstudied: formula(&found.domain.negated()),
        boundary,
        undecided,
        cells: found
            .cells
            .map(|cells| cells.into_iter().map(cell).collect()),
        regions,
    })
}
