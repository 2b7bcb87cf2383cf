//! What F4 has left to reduce, and which rows make its next matrix.

use super::census::{Census, Room};
use super::matrix::{Product, Selection};
use super::monomial::{Layout, Stop};
use super::pairs::Pairs;
use super::sieve::{Sieve, Tools};
use super::supports::Supports;
use crate::modular::LANES;

/// Rows are sifted only if more than so many will be left out.
const SPARED_ROWS: usize = if cfg!(test) { 0 } else { 2 * LANES };

/// The rows of one degree.
pub struct Round {
    pub selection: Selection,
    /// They add no more than so many elements.
    pub room: Option<usize>,
}

pub struct Agenda<'a> {
    layout: &'a Layout,
    pub pairs: Pairs<'a>,
    /// The generators that have been in no matrix, each after its degree.
    waiting: Vec<(u64, usize)>,
    /// Of the last round.
    degree: u64,
    /// `None` from the first degree on in which it cannot help.
    census: Option<Census<'a>>,
    /// `None` if the generators are homogeneous, and so their own leading forms.
    sieve: Option<Sieve<'a>>,
}

impl<'a> Agenda<'a> {
    /// All polynomials so far are generators. Either the order is graded, or they are
    /// homogeneous, and a basis for an order in which their first terms lead.
    pub fn new(layout: &'a Layout, supports: &Supports) -> Self {
        let degrees = |poly: usize| supports.terms(poly).map(|term| layout.degree(term));
        let waiting: Vec<(u64, usize)> = (0..supports.count())
            .filter_map(|poly| Some((degrees(poly).max()?, poly)))
            .collect();
        let is_homogeneous = |&(degree, poly): &(u64, usize)| degrees(poly).all(|d| d == degree);
        let has_lower_terms = !waiting.iter().all(is_homogeneous);
        let census = if layout.is_graded() {
            Census::of_degrees(layout, waiting.iter().map(|&(degree, _)| degree).collect())
        } else {
            let leads = waiting.iter().flat_map(|&(_, poly)| supports.lead(poly));
            Some(Census::of_leads(layout, leads.copied().collect()))
        };
        Self {
            layout,
            pairs: Pairs::new(layout),
            degree: 0,
            census,
            sieve: has_lower_terms.then(|| Sieve::new(layout, supports.count())),
            waiting,
        }
    }

    pub fn least_degree(&self) -> Option<u64> {
        let generators = self.waiting.iter().map(|&(degree, _)| degree);
        generators.chain(self.pairs.least_degree()).min()
    }

    /// Removes all that is due at the least `degree`. The rows may be only some of it, but add as much.
    pub fn take(&mut self, degree: u64, tools: Tools) -> Result<Round, Stop> {
        let supports = tools.supports;
        self.degree = degree;
        let mut selection = self.halves(supports)?;
        let due = self
            .waiting
            .extract_if(.., |generator| generator.0 <= degree);
        let generators: Vec<Product> = due
            .map(|(_, poly)| Product::itself(supports, poly))
            .collect();
        let has_generators = !generators.is_empty();
        selection.rows.extend(generators);

        let room = self.room(supports);
        match (room, &mut self.sieve) {
            (Some(0), _) => selection = Selection::default(),
            (Some(room), Some(sieve))
                if !has_generators && selection.rows.len() > room + SPARED_ROWS =>
            {
                sieve.sift(tools, self.pairs.minimal(), &mut selection, room)?
            }
            _ => {}
        }
        Ok(Round { selection, room })
    }

    /// Takes in the new elements of the last round, which cost this `work`. No lead may divide a later one of them.
    pub fn extend(&mut self, supports: &Supports, polys: &[usize], work: f64) {
        if let Some(census) = &mut self.census {
            census.earn(work);
        }
        let has_fallen = |&poly: &usize| self.layout.degree(supports.lead(poly)) < self.degree;
        if polys.iter().any(has_fallen) {
            self.census = None;
            self.sieve = None;
        }
        self.pairs
            .extend(polys.iter().map(|&poly| (poly, supports.lead(poly))));
    }

    fn room(&mut self, supports: &Supports) -> Option<usize> {
        let leads = || {
            let polys = self.pairs.minimal().into_iter();
            polys
                .flat_map(|poly| supports.lead(poly))
                .copied()
                .collect()
        };
        match self.census.as_mut()?.room(self.degree, leads) {
            Room::AtMost(room) => return Some(room),
            Room::Uncounted => {}
            Room::Unbounded => self.census = None,
        }
        None
    }

    /// The two products of each pair that is due. Of those with one lcm, the shortest reduces the others.
    fn halves(&mut self, supports: &Supports) -> Result<Selection, Stop> {
        let layout = self.layout;
        let (bare, members) = self.pairs.take(self.degree);
        let lcms = layout.pack_all(&layout.unpack(&bare))?;
        let mut halves: Vec<(&[u64], usize)> = Vec::new();
        for (lcm, members) in lcms.chunks(layout.words).zip(members) {
            halves.extend(members.map(|poly| (lcm, poly)));
        }
        let size = |poly: usize| (supports.tail(poly).length, poly);
        halves.sort_unstable_by(|a, b| {
            layout
                .compare(a.0, b.0)
                .then_with(|| size(a.1).cmp(&size(b.1)))
        });
        halves.dedup();

        let product = |&(lcm, poly): &(&[u64], usize)| Product::leading_with(lcm, supports, poly);
        let mut selection = Selection::default();
        for group in halves.chunk_by(|a, b| a.0 == b.0) {
            selection.reducers.push(product(&group[0]));
            selection.rows.extend(group[1..].iter().map(product));
        }
        Ok(selection)
    }
}
