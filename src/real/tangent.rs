//! Critical points on a curve of high codimension, without any determinant.
//!
//! A polynomial vector field that is tangent to the curve moves its real points along it. So at a
//! minimum of the objective, singular or not, the field is orthogonal to the objective's gradient.
//! The field of least degree is found by linear algebra, and is far smaller than a minor.

use super::Sampler;
use super::frame::Frame;
use crate::context::Context;
use crate::error::Result;
use crate::groebner::{Dependence, Images, Rewriter, Shape};
use crate::ideal::Prime;
use crate::modular::{LaneField, Lanes, Mask};
use crate::poly::{Order, Poly, divides};

/// The most unknown coefficients of a field.
const MOST_UNKNOWNS: usize = 2_500;

impl Sampler<'_> {
    /// False if the curve has no tangent field of moderate degree.
    pub(super) fn along_curve(&mut self, curve: &Prime, frame: &Frame) -> Result<bool> {
        let (n, nonzero) = (self.nvars(), self.nonzero.clone());
        let Some(field) = tangent_field(self.cx, n, curve, frame)? else {
            return Ok(false);
        };
        self.until_finite(|sampler, attempt| {
            let critical = sampler.critical(&nonzero, 0, attempt);
            let terms = field
                .iter()
                .zip(&critical.gradient)
                .map(|(a, b)| critical.embed(a) * b);
            let mut equations = sampler.constraints(&critical, &curve.basis, &nonzero);
            equations.push(Poly::sum(critical.nvars, terms));
            sampler.take_critical(critical.nvars, &equations)
        })?;
        Ok(true)
    }
}

fn tangent_field(
    cx: &Context,
    n: usize,
    curve: &Prime,
    frame: &Frame,
) -> Result<Option<Vec<Poly>>> {
    let leads: Vec<Vec<u32>> = curve
        .basis
        .iter()
        .map(|poly| Order::Grevlex.leading(poly))
        .collect();
    let gradients: Vec<Vec<Poly>> = frame
        .polys
        .iter()
        .map(|poly| poly.primitive().gradient())
        .collect();
    let mut monomials = vec![vec![0; n]];
    while monomials.len() * n <= MOST_UNKNOWNS {
        let components = field_on(cx, curve, &gradients, &monomials)?;
        if !components.is_empty() {
            let derivative =
                |row: &Vec<Poly>| Poly::sum(n, row.iter().zip(&components).map(|(a, b)| a * b));
            let tangent = curve
                .ideal(n)
                .members(cx, &gradients.iter().map(derivative).collect::<Vec<Poly>>())?;
            return Ok(tangent.iter().all(|&member| member).then_some(components));
        }
        let raised = monomials.iter().flat_map(|m| {
            (0..n).map(|v| {
                (0..n)
                    .map(|w| m[w] + u32::from(v == w))
                    .collect::<Vec<u32>>()
            })
        });
        let standard: Vec<Vec<u32>> = raised
            .filter(|m| !leads.iter().any(|lead| divides(lead, m)))
            .collect();
        monomials.extend(standard);
        monomials.sort_by_cached_key(|monomial| Order::Grevlex.key(monomial));
        monomials.dedup();
    }
    Ok(None)
}

/// The first field with these monomials that annuls the gradients on the curve; empty if none does.
fn field_on(
    cx: &Context,
    curve: &Prime,
    gradients: &[Vec<Poly>],
    monomials: &[Vec<u32>],
) -> Result<Vec<Poly>> {
    let n = monomials[0].len();
    let unknowns: Vec<(&Vec<u32>, usize)> = monomials
        .iter()
        .flat_map(|m| (0..n).map(move |v| (m, v)))
        .collect();
    let products: Vec<Poly> = unknowns
        .iter()
        .flat_map(|&(m, v)| gradients.iter().map(move |row| Poly::monomial(m) * &row[v]))
        .collect();
    let supports: Vec<Vec<u32>> = products.iter().map(Poly::exponents).collect();
    let (products, unknowns) = (&products, &unknowns);
    curve.ideal(n).derive(cx, &Order::Grevlex, |shape: &Shape| {
        let rewriter = Rewriter::new(
            shape,
            &supports.iter().map(Vec::as_slice).collect::<Vec<&[u32]>>(),
        )?;
        let free: Vec<u32> = (0..rewriter.width() as u32)
            .filter(|&column| rewriter.reducer(column as usize).is_none())
            .collect();
        Ok(
            move |field: &LaneField, basis: &[Vec<Lanes>], alive: &mut Mask| {
                let mut dependence = Dependence::default();
                for index in 0..unknowns.len() {
                    let mut vector = vec![Lanes::ZERO; gradients.len() * free.len()];
                    for (target, part) in
                        (index * gradients.len()..).zip(vector.chunks_mut(free.len()))
                    {
                        let values: Vec<Lanes> = products[target]
                            .terms()
                            .iter()
                            .map(|(c, _)| field.integer(c.numer()))
                            .collect();
                        let form = rewriter.reduce(field, basis, rewriter.columns(target), &values);
                        for (column, value) in form.columns.into_iter().zip(form.values) {
                            part[free.partition_point(|&other| other < column)] = value;
                        }
                    }
                    if let Some(relation) = dependence.add(field, vector, alive) {
                        let mut images = Images {
                            supports: vec![Vec::new(); n],
                            values: vec![Vec::new(); n],
                        };
                        for (&(monomial, variable), value) in unknowns.iter().zip(relation) {
                            images.supports[variable].extend_from_slice(monomial);
                            images.values[variable].push(value);
                        }
                        return images;
                    }
                }
                Images::default()
            },
        )
    })
}
