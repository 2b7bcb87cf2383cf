//! The order of the variables for a decomposition.

use crate::cad::{Formula, Quantifier};
use crate::poly::Poly;

pub fn free_variables(nvars: usize, formula: &Formula) -> Vec<usize> {
    let parts = formula.subformulas();
    let bound = |v: usize| {
        parts
            .iter()
            .any(|part| matches!(part, Formula::Quantified(_, variable, _) if *variable == v))
    };
    (0..nvars)
        .filter(|&v| !bound(v) && formula.mentions(v))
        .collect()
}

/// Brown's heuristic: the variable with the least of these is projected first.
fn difficulty(polys: &[&Poly], variable: usize) -> (u32, u32, usize) {
    let terms = polys
        .iter()
        .flat_map(|poly| poly.terms())
        .map(|(_, term)| term)
        .filter(|term| term[variable] > 0);
    terms.fold((0, 0, 0), |(degree, total, count), term| {
        (
            degree.max(term[variable]),
            total.max(term.iter().sum()),
            count + 1,
        )
    })
}

/// A formula in the ring of its decomposition.
pub struct Arranged {
    /// A quantifier at depth k binds the k-th variable below the free ones, so siblings share levels.
    pub formula: Formula,
    pub nvars: usize,
    /// The original numbers of the free variables, which are the last of the ring.
    pub free: Vec<usize>,
}

impl Arranged {
    pub fn new(nvars: usize, formula: &Formula) -> Self {
        let mut free = free_variables(nvars, formula);
        let polys = formula.polys();
        free.sort_by_cached_key(|&v| (difficulty(&polys, v), std::cmp::Reverse(v)));
        let mut depths = vec![0; nvars];
        for (depth, &variable) in free.iter().rev().enumerate() {
            depths[variable] = depth;
        }
        let nvars = (free.len() + nesting(formula)).max(1);
        Self {
            formula: arrange(formula, nvars, free.len(), depths),
            nvars,
            free,
        }
    }
}

fn nesting(formula: &Formula) -> usize {
    usize::from(matches!(formula, Formula::Quantified(..)))
        + formula.children().iter().map(nesting).max().unwrap_or(0)
}

/// Orders each run of like quantifiers, and renames by depth. `depths` holds the variables in scope.
fn arrange(formula: &Formula, nvars: usize, depth: usize, mut depths: Vec<usize>) -> Formula {
    let parts = |depths: Vec<usize>| {
        formula
            .children()
            .iter()
            .map(|child| arrange(child, nvars, depth, depths.clone()))
            .collect()
    };
    let quantifier = match formula {
        Formula::Quantified(quantifier, ..) => *quantifier,
        // The constructors that simplify could drop a quantifier, and so shift the levels within it.
        Formula::And(_) => return Formula::And(parts(depths)),
        Formula::Or(_) => return Formula::Or(parts(depths)),
        atom => return atom.rename(nvars, &|v| nvars - 1 - depths[v]),
    };
    let (mut block, body) = block_of(quantifier, formula);
    if !body.has_root() {
        let polys = body.polys();
        block.sort_by_cached_key(|&v| std::cmp::Reverse(difficulty(&polys, v)));
    }
    for (offset, &variable) in block.iter().enumerate() {
        depths[variable] = depth + offset;
    }
    let inner = depth + block.len();
    (depth..inner).rfold(arrange(body, nvars, inner, depths), |body, depth| {
        Formula::Quantified(quantifier, nvars - 1 - depth, Box::new(body))
    })
}

/// The variables of the leading quantifiers of one kind, outermost first, and what follows them.
pub fn block_of(quantifier: Quantifier, mut formula: &Formula) -> (Vec<usize>, &Formula) {
    let mut block = Vec::new();
    while let Formula::Quantified(kind, variable, body) = formula
        && *kind == quantifier
    {
        block.push(*variable);
        formula = body;
    }
    (block, formula)
}
