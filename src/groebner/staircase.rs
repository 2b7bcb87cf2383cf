//! What the leading monomials of a basis tell: dimension, degree, and a basis of the quotient.

use crate::base::error::Result;
use crate::base::limits;
use crate::base::stack::deeper;
use crate::poly::{Order, divides};
use rug::Integer;
use std::collections::BTreeMap;

/// A largest set of variables that holds no leading monomial; `None` for the whole ring.
/// Its size is the dimension. Later variables are preferred.
pub fn independent_variables(nvars: usize, leads: &[Vec<u32>]) -> Option<Vec<usize>> {
    let support = |lead: &Vec<u32>| (0..nvars).filter(|&v| lead[v] > 0).collect::<Vec<usize>>();
    let mut supports: Vec<Vec<usize>> = leads.iter().map(support).collect();
    supports.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    supports.dedup();
    let mut best = None;
    smallest_cover(
        &supports
            .iter()
            .map(Vec::as_slice)
            .collect::<Vec<&[usize]>>(),
        &mut Vec::new(),
        &mut best,
    );
    best.map(|cover| (0..nvars).filter(|v| !cover.contains(v)).collect())
}

/// Branch and bound. `supports` are those that `chosen` does not meet. `best` becomes a least
/// extension of `chosen` that meets them all, if there is one smaller than `best`.
fn smallest_cover(supports: &[&[usize]], chosen: &mut Vec<usize>, best: &mut Option<Vec<usize>>) {
    // Supports that share no variable need one each.
    let mut seen: Vec<usize> = Vec::new();
    let mut needed: usize = chosen.len();
    for support in supports {
        if support.iter().all(|variable| !seen.contains(variable)) {
            seen.extend_from_slice(support);
            needed += 1;
        }
    }

    if best.as_ref().is_some_and(|best| needed >= best.len()) {
        return;
    }
    let Some(first) = supports.first() else {
        *best = Some(chosen.clone());
        return;
    };

    for variable in *first {
        let rest: Vec<&[usize]> = supports
            .iter()
            .copied()
            .filter(|support| !support.contains(variable))
            .collect();
        chosen.push(*variable);
        deeper(|| smallest_cover(&rest, chosen, best));
        chosen.pop();
    }
}

/// The degree, from the numerator of the Hilbert series. For finitely many points, their number.
pub fn degree(nvars: usize, leads: &[Vec<u32>]) -> Integer {
    let Some(independent) = independent_variables(nvars, leads) else {
        return Integer::new();
    };
    let codimension = (nvars - independent.len()) as u32;
    let terms = hilbert_numerator(leads.to_vec()).into_iter();
    terms
        .map(|(power, c)| c * Integer::from(power).binomial(codimension))
        .sum::<Integer>()
        .abs()
}

/// Whether the Hilbert series for the `larger` ideal is that for the `leads`, times `1 - t^degree`.
pub fn loses_one_form(leads: Vec<Vec<u32>>, larger: Vec<Vec<u32>>, degree: u64) -> bool {
    let mut difference = hilbert_numerator(larger);
    for (power, c) in hilbert_numerator(leads) {
        *difference.entry(power + degree).or_default() += &c;
        *difference.entry(power).or_default() -= c;
    }
    difference.values().all(|c| *c == 0)
}

/// Splits on a power of the most frequent variable (Bigatti 1997).
fn hilbert_numerator(mut leads: Vec<Vec<u32>>) -> BTreeMap<u64, Integer> {
    let size = |lead: &Vec<u32>| lead.iter().map(|&e| u64::from(e)).sum::<u64>();
    leads.sort_by_key(size);
    let mut minimal: Vec<Vec<u32>> = Vec::new();
    for lead in leads {
        if !minimal.iter().any(|other| divides(other, &lead)) {
            minimal.push(lead);
        }
    }

    let frequency = |&v: &usize| minimal.iter().filter(|lead| lead[v] > 0).count();
    let shared = (0..minimal.first().map_or(0, Vec::len))
        .max_by_key(frequency)
        .filter(|v| frequency(v) > 1);
    let Some(variable) = shared else {
        let mut product = BTreeMap::from([(0, Integer::from(1))]);
        for lead in &minimal {
            for (power, c) in product.clone() {
                *product.entry(power + size(lead)).or_default() -= c;
            }
        }
        return product;
    };

    let mixed = minimal
        .iter()
        .filter(|lead| lead[variable] > 0 && size(lead) > u64::from(lead[variable]));
    let mut powers: Vec<u32> = mixed.map(|lead| lead[variable]).collect();
    powers.sort_unstable();
    let mut pivot = vec![0; minimal[0].len()];
    pivot[variable] = powers[powers.len() / 2];
    let mut quotient = minimal.clone();
    quotient
        .iter_mut()
        .for_each(|lead| lead[variable] = lead[variable].saturating_sub(pivot[variable]));
    let shift = size(&pivot);
    minimal.push(pivot);

    let mut numerator = deeper(|| hilbert_numerator(minimal));
    for (power, c) in deeper(|| hilbert_numerator(quotient)) {
        *numerator.entry(power + shift).or_default() += c;
    }
    numerator
}

/// The monomials that no lead divides, ascending, of a zero-dimensional ideal that is not the ring.
pub fn standard_monomials(
    order: &Order,
    nvars: usize,
    leads: &[Vec<u32>],
) -> Result<Vec<Vec<u32>>> {
    let mut monomials = vec![vec![0; nvars]];
    let mut visited = 0;
    while let Some(monomial) = monomials.get(visited).cloned() {
        visited += 1;
        // Raising only the last variable that occurs, or a later one, reaches each monomial once.
        for variable in monomial.iter().rposition(|&e| e > 0).unwrap_or(0)..nvars {
            let mut next = monomial.clone();
            next[variable] += 1;
            if !leads
                .iter()
                .any(|lead| lead[variable] == next[variable] && divides(lead, &next))
            {
                monomials.push(next);
            }
        }
        limits::SOLUTIONS.check(monomials.len() as f64)?;
    }
    monomials.sort_by_cached_key(|monomial| order.key(monomial));
    Ok(monomials)
}
