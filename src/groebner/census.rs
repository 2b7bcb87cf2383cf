//! How many elements a degree can add at most, by the Hilbert function (Traverso 1996).
//!
//! Once the leading monomials cover all that the ideal has in a degree, every other pair of that
//! degree reduces to zero. After a change of order, the earlier basis tells how much that is.
//!
//! Otherwise homogenise the generators, if they are no more than the variables. In each degree their
//! multiples span at most as much as those of a regular sequence with the same degrees, which has the
//! generic rank. This assumes nothing of the generators or the prime: a bound that is missed saves nothing.

use super::divisors::Divisors;
use super::monomial::Layout;

/// One monomial may be counted for so much work on the matrices, which keeps the count a small part.
const WORK_PER_MONOMIAL: f64 = if cfg!(test) { 10.0 } else { 400.0 };

/// To index the leads costs about as much as so many monomials for each variable.
const SETUP_MONOMIALS: usize = 40;

/// The standard monomials of one degree.
struct Layer {
    degree: u64,
    monomials: Vec<u64>,
    /// For each, the last variable that occurs in it.
    last_variables: Vec<usize>,
}

impl Layer {
    fn lowest(layout: &Layout) -> Self {
        Self {
            degree: 0,
            monomials: vec![0; layout.words],
            last_variables: vec![0],
        }
    }

    fn size(&self) -> usize {
        self.last_variables.len()
    }

    /// How many monomials `raise` makes.
    fn multiples(&self, nvars: usize) -> usize {
        self.last_variables.iter().map(|last| nvars - last).sum()
    }

    /// Raising only the last variable that occurs, or a later one, reaches each monomial once.
    fn raise(&mut self, layout: &Layout, variables: &[u64]) {
        let monomials = std::mem::take(&mut self.monomials);
        let last_variables = std::mem::take(&mut self.last_variables);
        for (monomial, last) in monomials.chunks(layout.words).zip(last_variables) {
            for (index, variable) in variables.chunks(layout.words).enumerate().skip(last) {
                let product = monomial.iter().zip(variable).map(|(a, b)| a + b);
                self.monomials.extend(product);
                self.last_variables.push(index);
            }
        }
        self.degree += 1;
    }

    fn remove_multiples(&mut self, layout: &Layout, leads: &Divisors) {
        let words = layout.words;
        let mut kept: usize = 0;
        for index in 0..self.size() {
            let place = index * words..(index + 1) * words;
            if leads
                .find(&self.monomials[place.clone()], |_| true)
                .is_none()
            {
                self.monomials.copy_within(place, kept * words);
                self.last_variables[kept] = self.last_variables[index];
                kept += 1;
            }
        }
        self.monomials.truncate(kept * words);
        self.last_variables.truncate(kept);
    }
}

/// What tells the fewest standard monomials that a degree can have.
enum Bound {
    /// The degrees of the generators.
    Regular(Vec<u64>),
    /// The leading monomials of a basis for another order, and its layer.
    Basis(Vec<u64>, Layer),
}

pub enum Room {
    /// The degree adds no more than so many elements.
    AtMost(usize),
    /// The count would cost too much as yet.
    Uncounted,
    /// No later degree has a bound either.
    Unbounded,
}

pub struct Census<'a> {
    layout: &'a Layout,
    bound: Bound,
    layer: Layer,
    /// How many monomials may still be counted.
    credit: f64,
}

impl<'a> Census<'a> {
    /// For a graded order. `None` if there is no bound.
    pub fn of_degrees(layout: &'a Layout, degrees: Vec<u64>) -> Option<Self> {
        (degrees.len() <= layout.nvars()).then(|| Self::new(layout, Bound::Regular(degrees)))
    }

    /// For a homogeneous ideal that has these leading monomials in some order.
    pub fn of_leads(layout: &'a Layout, leads: Vec<u64>) -> Self {
        Self::new(layout, Bound::Basis(leads, Layer::lowest(layout)))
    }

    fn new(layout: &'a Layout, bound: Bound) -> Self {
        Self {
            layout,
            bound,
            layer: Layer::lowest(layout),
            credit: 0.0,
        }
    }

    /// Tells it the work of a matrix.
    pub fn earn(&mut self, work: f64) {
        self.credit += work / WORK_PER_MONOMIAL;
    }

    /// What `degree` can add to the elements with these leads.
    ///
    /// The degrees must not fall from call to call, and each element must have the degree of the
    /// matrix that gave it. Otherwise its multiples are not among those of the homogenised generators.
    pub fn room(&mut self, degree: u64, leads: impl FnOnce() -> Vec<u64>) -> Room {
        let layout = self.layout;
        let nvars = layout.nvars();
        if degree >> (layout.bits - 1) != 0 {
            return Room::Unbounded;
        }
        // Nothing is begun unless the next layer can be paid for.
        let setup =
            ((SETUP_MONOMIALS + degree as usize + layout.words) * nvars + self.layer.size()) as f64;
        if self.credit < setup + 2.0 * self.layer.multiples(nvars) as f64 {
            return Room::Uncounted;
        }
        self.credit -= setup;

        let variables = layout.variables();
        let leads = Divisors::new(layout, leads());
        let (regular, mut known) = match &mut self.bound {
            Bound::Regular(degrees) => (regular_counts(nvars, degrees, degree), None),
            Bound::Basis(leads, layer) => {
                (None, Some((Divisors::new(layout, leads.clone()), layer)))
            }
        };
        loop {
            self.layer.remove_multiples(layout, &leads);
            let fewest = match (&regular, &mut known) {
                (Some(counts), _) => counts[self.layer.degree as usize],
                (_, Some((leads, layer))) => {
                    layer.remove_multiples(layout, leads);
                    layer.size()
                }
                _ => return Room::Unbounded,
            };
            match self.layer.size().checked_sub(fewest) {
                Some(room) if self.layer.degree == degree => return Room::AtMost(room),
                Some(0) => {}
                _ => return Room::Unbounded,
            }

            let cost = (1 + self.layer.multiples(nvars)) * (1 + usize::from(known.is_some()));
            if self.credit < cost as f64 {
                return Room::Uncounted;
            }
            self.credit -= cost as f64;
            self.layer.raise(layout, &variables);
            if let Some((_, layer)) = &mut known {
                layer.raise(layout, &variables);
            }
        }
    }
}

/// The standard monomials of a regular sequence in each degree up to `highest`: the coefficients of
/// the product of all `1 - t^d`, over `(1 - t)^nvars`. `None` if they are too many.
fn regular_counts(nvars: usize, degrees: &[u64], highest: u64) -> Option<Vec<usize>> {
    let mut series: Vec<usize> = vec![0; highest as usize + 1];
    series[0] = 1;
    for variable in 0..nvars {
        for power in 1..series.len() {
            series[power] = series[power].checked_add(series[power - 1])?;
        }
        // These are now sums of the earlier coefficients, so no difference is negative.
        if let Some(&shift) = degrees.get(variable) {
            for power in (shift as usize..series.len()).rev() {
                series[power] -= series[power - shift as usize];
            }
        }
    }
    Some(series)
}
