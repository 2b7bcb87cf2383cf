//! The stack of cells over one sample point.

use super::fibre::{Enclosed, FibreRoot};
use super::formula::{Formula, RootAtom};
use super::projection::{FactorId, Factored, Projection};
use super::sample::{FieldPoly, NumberField, Sample};
use crate::context::Context;
use crate::error::Result;
use crate::poly::{Poly, Relation, UPoly, simplest_between};
use crate::roots::{self, Bounds, Real};
use rayon::prelude::*;
use rug::Rational;
use std::cmp::Ordering;
use std::sync::Arc;

/// How one factor behaves along a stack.
#[derive(Default)]
struct Profile {
    /// The cells on which it has a root. Cells are numbered from 0; sections are odd.
    roots: Vec<usize>,
    /// Its sign before, between and after those. Empty if it vanishes on the whole stack.
    signs: Vec<Ordering>,
}

pub struct Stack {
    profiles: Vec<Profile>,
    /// For each section, the simplest factor that vanishes on it, if one does that only there.
    owners: Vec<Option<usize>>,
}

/// A cell, as its stack and its number there at each level, from the last variable on.
#[derive(Clone)]
pub struct Path {
    nvars: usize,
    steps: Vec<(Arc<Stack>, usize)>,
}

impl Path {
    /// The one cell of the space of no dimension.
    pub fn origin(nvars: usize) -> Self {
        Self {
            nvars,
            steps: Vec::new(),
        }
    }

    /// The variable that the next stack runs along.
    pub fn next_variable(&self) -> Option<usize> {
        (self.nvars - self.steps.len()).checked_sub(1)
    }

    pub fn dimension(&self) -> usize {
        self.steps.iter().filter(|(_, cell)| cell % 2 == 0).count()
    }

    /// Whether the two lie in one stack at the level of `variable`.
    pub fn shares_stack(&self, other: &Self, variable: usize) -> bool {
        let depth = self.nvars - 1 - variable;
        Arc::ptr_eq(&self.steps[depth].0, &other.steps[depth].0)
    }

    fn profile(&self, (variable, index): FactorId) -> Option<(&Profile, usize)> {
        self.steps
            .get(self.nvars - 1 - variable)
            .map(|(stack, cell)| (&stack.profiles[index], *cell))
    }

    /// `None`, here and below, if the cell does not reach the factor's level.
    pub fn sign(&self, factor: FactorId) -> Option<Ordering> {
        let (profile, cell) = self.profile(factor)?;
        Some(
            profile
                .roots
                .binary_search(&cell)
                .err()
                .and_then(|gap| profile.signs.get(gap).copied())
                .unwrap_or(Ordering::Equal),
        )
    }

    pub fn sign_of(&self, poly: &Factored) -> Option<Ordering> {
        let mut product = Some(poly.unit);
        for &(factor, power) in &poly.factors {
            match self.sign(factor) {
                Some(Ordering::Equal) => return Some(Ordering::Equal),
                Some(Ordering::Less) if power % 2 == 1 => product = product.map(Ordering::reverse),
                Some(_) => {}
                None => product = None,
            }
        }
        product
    }

    /// Whether a factor vanishes on the whole stack that this cell lies in.
    pub fn is_annulled(&self, factor: FactorId) -> bool {
        self.profile(factor)
            .is_some_and(|(profile, _)| profile.signs.is_empty())
    }

    /// The cell's number in the stack along `variable`, and the roots there of a product of factors.
    pub fn among_roots(
        &self,
        variable: usize,
        factors: &[FactorId],
    ) -> Option<(usize, Vec<usize>)> {
        let (stack, cell) = self.steps.get(self.nvars - 1 - variable)?;
        let vanishes = |&factor: &FactorId| {
            if factor.0 == variable {
                self.is_annulled(factor)
            } else {
                self.sign(factor) == Some(Ordering::Equal)
            }
        };
        let own = factors
            .iter()
            .filter(|factor| factor.0 == variable && !factors.iter().any(vanishes));
        let mut roots: Vec<usize> = own
            .flat_map(|factor| stack.profiles[factor.1].roots.iter().copied())
            .collect();
        roots.sort_unstable();
        roots.dedup();
        Some((*cell, roots))
    }

    /// Whether the variable stands in `relation` to a factor's root of this index, counted from 1.
    pub fn compares(&self, factor: FactorId, index: usize, relation: Relation) -> Option<bool> {
        let (profile, cell) = self.profile(factor)?;
        Some(
            profile
                .roots
                .get(index - 1)
                .is_some_and(|root| relation.holds(cell.cmp(root))),
        )
    }

    /// A factor's nearest roots, each with its index and the side that the cell is on.
    pub fn nearest_roots(&self, factor: FactorId) -> Vec<(usize, Ordering)> {
        let Some((profile, cell)) = self.profile(factor) else {
            return Vec::new();
        };
        let below = profile.roots.partition_point(|&root| root < cell);
        let indices = below.max(1)..=(below + 1).min(profile.roots.len());
        indices
            .map(|index| (index, cell.cmp(&profile.roots[index - 1])))
            .collect()
    }

    /// The roots that bound the cell at each level: a factor, an index, and the side that the cell is on.
    pub fn walls(&self) -> Vec<(FactorId, usize, Ordering)> {
        let mut walls = Vec::new();
        for ((stack, cell), variable) in self.steps.iter().zip((0..self.nvars).rev()) {
            for section in (cell.saturating_sub(1)..=cell + 1).filter(|section| section % 2 == 1) {
                if let Some(&Some(owner)) = stack.owners.get(section / 2) {
                    let index = stack.profiles[owner]
                        .roots
                        .partition_point(|&root| root <= section);
                    walls.push(((variable, owner), index, cell.cmp(&section)));
                }
            }
        }
        walls
    }
}

impl Projection {
    /// The atom that compares a factor's variable with one of its roots.
    pub fn root_atom(&self, factor: FactorId, index: usize, relation: Relation) -> Formula {
        let (poly, variable) = (self.factor(factor), factor.0);
        match poly
            .coefficient(variable, 1)
            .as_constant()
            .filter(|_| poly.degree(variable) == 1)
        {
            Some(slope) => Formula::sign(&poly.scale(&slope), relation),
            None => Formula::Root(RootAtom {
                variable,
                relation,
                poly: poly.clone(),
                index,
                negated: false,
            }),
        }
    }
}

enum Section {
    OverRationals(Real),
    OverField(Box<FibreRoot>),
}

impl Section {
    fn bounds(&self) -> Bounds {
        match self {
            Self::OverRationals(root) => root.bounds(),
            Self::OverField(root) => root.bounds.clone(),
        }
    }
}

/// A stack, with what is needed to find samples in its cells.
pub struct Lifting<'a> {
    base: (&'a Path, &'a Sample),
    stack: Arc<Stack>,
    sections: Vec<Section>,
}

/// The sign of each polynomial of a stack, by its index, at a rational height.
type Signs<'a> = Box<dyn FnMut(usize, &Rational) -> Ordering + 'a>;

/// Sections, ascending, each with the numbers of the polynomials that vanish there.
type Merged = Vec<(Section, Vec<usize>)>;

impl<'a> Lifting<'a> {
    /// The cell must not be at the top level yet.
    pub fn new(projection: &Projection, path: &'a Path, sample: &'a Sample) -> Result<Self> {
        let variable = path.next_variable().expect("a variable is left");
        let factors = &projection.levels[variable];
        let specialised: Vec<(Poly, bool)> = factors
            .iter()
            .map(|factor| lazard_residue(sample, factor, variable))
            .collect();
        let polys = specialised.iter().map(|(poly, _)| poly);
        let mut profiles: Vec<Profile> = factors.iter().map(|_| Profile::default()).collect();
        let (merged, mut sign): (Merged, Signs) = match &sample.field {
            None => {
                let polys: Vec<UPoly> = polys
                    .map(|poly| poly.to_univariate(variable))
                    .collect::<Result<_>>()?;
                (
                    merge_over_rationals(&polys),
                    Box::new(move |k, at| polys[k].evaluate(at).cmp0()),
                )
            }
            Some(field) => {
                let enclose = |poly: &Poly| {
                    let mut exact: FieldPoly = poly
                        .coefficients(variable)
                        .iter()
                        .map(|c| sample.value(c))
                        .collect();
                    while exact.pop_if(|top| top.is_zero()).is_some() {}
                    Enclosed::new(field, exact)
                };
                let mut polys: Vec<Enclosed> = polys.map(enclose).collect();
                (
                    merge_over_field(field, &polys),
                    Box::new(move |k, at| polys[k].sign(at)),
                )
            }
        };
        let mut owners = Vec::new();
        for (rank, (_, vanishing)) in merged.iter().enumerate() {
            let proper = vanishing.iter().copied().filter(|&k| !specialised[k].1);
            proper
                .clone()
                .for_each(|k| profiles[k].roots.push(2 * rank + 1));
            owners.push(proper.min());
        }
        let sections: Vec<Section> = merged.into_iter().map(|(section, _)| section).collect();
        let inner: Vec<Rational> = (0..=sections.len())
            .map(|rank| inner_point(&gap(&sections, rank)))
            .collect();
        for (k, profile) in profiles
            .iter_mut()
            .enumerate()
            .filter(|(k, _)| !specialised[*k].1)
        {
            let after_roots = profile.roots.iter().map(|cell| cell / 2 + 1);
            profile.signs = [0]
                .into_iter()
                .chain(after_roots)
                .map(|rank| sign(k, &inner[rank]))
                .collect();
        }
        Ok(Self {
            base: (path, sample),
            stack: Arc::new(Stack { profiles, owners }),
            sections,
        })
    }

    pub fn size(&self) -> usize {
        2 * self.sections.len() + 1
    }

    pub fn path(&self, cell: usize) -> Path {
        let mut path = self.base.0.clone();
        path.steps.push((self.stack.clone(), cell));
        path
    }

    /// Rational numbers between which all of a sector's numbers lie in it; `None` for no end.
    pub fn gap(&self, sector: usize) -> [Option<Rational>; 2] {
        gap(&self.sections, sector / 2)
    }

    pub fn sample(&self, cx: &Context, cell: usize) -> Result<Sample> {
        let base = self.base.1;
        match (
            self.sections.get(cell / 2).filter(|_| cell % 2 == 1),
            &base.field,
        ) {
            (Some(Section::OverRationals(root)), _) => Ok(base.with_real(root)),
            (Some(Section::OverField(root)), Some(field)) => {
                let mut close = root.clone();
                base.with_root(cx, field, &root.poly.exact, |bits| close.ball(bits))
            }
            _ => Ok(base.with_rational(inner_point(&self.gap(cell)))),
        }
    }
}

fn gap(sections: &[Section], rank: usize) -> [Option<Rational>; 2] {
    [
        rank.checked_sub(1).map(|below| sections[below].bounds().1),
        sections.get(rank).map(|above| above.bounds().0),
    ]
}

/// A simple rational number strictly inside.
pub fn inner_point(gap: &[Option<Rational>; 2]) -> Rational {
    match gap.clone() {
        [Some(lo), Some(hi)] => {
            let margin = Rational::from(&hi - &lo) >> 6;
            simplest_between(&(lo + &margin), &(hi - &margin))
        }
        [Some(lo), None] if lo >= 0 => lo.floor() + 1,
        [None, Some(hi)] if hi <= 0 => hi.ceil() - 1,
        _ => Rational::new(),
    }
}

/// The factor with the sample's rational coordinates put in, and whether the sample annuls it.
/// If so, Lazard's evaluation replaces it by its first derivative that survives.
fn lazard_residue(sample: &Sample, factor: &Poly, variable: usize) -> (Poly, bool) {
    let specialised = sample.specialise(factor, variable + 1);
    if !sample.annuls(&specialised, variable + 1) {
        return (specialised, false);
    }
    let mut residue = factor.clone();
    for first in (variable + 1..factor.nvars()).rev() {
        while sample.annuls(&residue, first) {
            residue = residue.derivative(first);
        }
    }
    (sample.specialise(&residue, variable + 1), true)
}

fn merge_over_rationals(polys: &[UPoly]) -> Merged {
    let roots_of = |(k, poly): (usize, &UPoly)| {
        roots::isolate(poly, 12)
            .into_iter()
            .map(move |(root, _)| (root, k))
    };
    let mut all: Vec<(Real, usize)> = if polys.iter().map(UPoly::degree).sum::<usize>() > 300 {
        polys
            .par_iter()
            .enumerate()
            .flat_map_iter(roots_of)
            .collect()
    } else {
        polys.iter().enumerate().flat_map(roots_of).collect()
    };
    all.sort_by_cached_key(|(root, _)| root.bounds());
    let mut merged: Vec<(Real, Vec<usize>)> = Vec::new();
    let mut reaches: Vec<Rational> = Vec::new();
    for (root, k) in all {
        let (lo, hi) = root.bounds();
        let near = reaches.partition_point(|reach| *reach < lo);
        match merged[near..]
            .iter_mut()
            .find(|(other, _)| other.compare(&root).is_eq())
        {
            Some((_, vanishing)) => vanishing.push(k),
            None => {
                reaches.push(reaches.last().map_or(&hi, |reach| reach.max(&hi)).clone());
                merged.push((root, vec![k]));
            }
        }
    }
    roots::separate(&mut merged);
    merged
        .into_iter()
        .map(|(root, vanishing)| (Section::OverRationals(root), vanishing))
        .collect()
}

fn merge_over_field(field: &NumberField, polys: &[Enclosed]) -> Merged {
    let mut merged: Vec<(FibreRoot, Vec<usize>)> = Vec::new();
    for (k, poly) in polys.iter().enumerate() {
        'roots: for mut root in poly.roots(field) {
            let mut place = 0;
            while let Some((other, vanishing)) = merged.get_mut(place) {
                match other.compare(&mut root, field) {
                    Ordering::Less => place += 1,
                    Ordering::Greater => break,
                    Ordering::Equal => {
                        vanishing.push(k);
                        continue 'roots;
                    }
                }
            }
            merged.insert(place, (root, vec![k]));
        }
    }
    merged
        .into_iter()
        .map(|(root, vanishing)| (Section::OverField(Box::new(root)), vanishing))
        .collect()
}
