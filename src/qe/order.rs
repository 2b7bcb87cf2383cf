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
        let sorted = sort_blocks(formula, free.len(), &mut depths);
        let total = 1 + depths.iter().copied().max().unwrap_or(0);
        Self {
            formula: sorted.rename(total, &|v| total - 1 - depths[v]),
            nvars: total,
            free,
        }
    }
}

/// Orders each run of like quantifiers, and records the depth of each bound variable.
fn sort_blocks(formula: &Formula, depth: usize, depths: &mut [usize]) -> Formula {
    let &Formula::Quantified(quantifier, ..) = formula else {
        return formula.map_children(|child| sort_blocks(child, depth, depths));
    };
    let (mut block, body) = block_of(quantifier, formula);
    if !body
        .subformulas()
        .iter()
        .any(|part| matches!(part, Formula::Root(_)))
    {
        let polys = body.polys();
        block.sort_by_cached_key(|&v| std::cmp::Reverse(difficulty(&polys, v)));
    }
    for (offset, &variable) in block.iter().enumerate() {
        depths[variable] = depth + offset;
    }
    let body = sort_blocks(body, depth + block.len(), depths);
    block.into_iter().rev().fold(body, |body, variable| {
        Formula::quantified(quantifier, variable, body)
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
