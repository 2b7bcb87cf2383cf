//! The pairs that remain to be reduced, pruned by the criteria of Gebauer and Möller (1988).

use super::divisors::Divisors;
use super::monomial::{Layout, unrolled};

pub struct Pair {
    pub members: [usize; 2],
    pub degree: u64,
}

pub struct Pairs<'a> {
    layout: &'a Layout,
    /// The polynomial of each element.
    elements: Vec<usize>,
    /// The bare leading monomials of the elements, and the bare lcms of the pairs.
    leads: Vec<u64>,
    lcms: Vec<u64>,
    pairs: Vec<Pair>,
    /// The elements whose leading monomial no later one divides.
    minimal: Vec<usize>,
    highest_degree: u64,
}

/// The other member of a new pair.
struct Partner {
    element: usize,
    excess: u64,
    is_coprime: bool,
}

impl<'a> Pairs<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        Self {
            layout,
            elements: Vec::new(),
            leads: Vec::new(),
            lcms: Vec::new(),
            pairs: Vec::new(),
            minimal: Vec::new(),
            highest_degree: 0,
        }
    }

    pub fn minimal(&self) -> Vec<usize> {
        self.minimal
            .iter()
            .map(|&element| self.elements[element])
            .collect()
    }

    pub fn remaining(&self) -> usize {
        self.pairs.len()
    }

    pub fn least_degree(&self) -> Option<u64> {
        self.pairs.iter().map(|pair| pair.degree).min()
    }

    /// Removes the pairs up to `degree`. Returns their bare lcms, and the two polynomials of each.
    pub fn take(&mut self, degree: u64) -> (Vec<u64>, Vec<[usize; 2]>) {
        let words = self.layout.words;
        let mut lcms: Vec<u64> = Vec::new();
        let mut polys: Vec<[usize; 2]> = Vec::new();
        for (pair, lcm) in self.pairs.iter().zip(self.lcms.chunks(words)) {
            if pair.degree <= degree {
                lcms.extend_from_slice(lcm);
                polys.push(pair.members.map(|element| self.elements[element]));
            }
        }
        self.retain(words, |_, pair, _| pair.degree > degree);
        (lcms, polys)
    }

    #[inline(always)]
    fn retain(&mut self, words: usize, keep: impl Fn(&[u64], &Pair, &[u64]) -> bool) {
        let mut index = 0;
        while index < self.pairs.len() {
            if keep(
                &self.leads,
                &self.pairs[index],
                &self.lcms[index * words..][..words],
            ) {
                index += 1;
            } else {
                self.pairs.swap_remove(index);
                let last = self.pairs.len() * words;
                self.lcms.copy_within(last.., index * words);
                self.lcms.truncate(last);
            }
        }
    }

    /// Adds polynomials with their leading monomials, of which no earlier one divides a later one.
    pub fn extend<'b>(&mut self, polys: impl Iterator<Item = (usize, &'b [u64])>) {
        let first = self.elements.len();
        for (poly, lead) in polys {
            let lead = self.layout.bare(lead);
            self.elements.push(poly);
            self.leads.extend_from_slice(&lead);
            unrolled!(lead.len(), |words| self
                .pair_with_minimal(words, &lead[..words]));
        }
        if first < self.elements.len() {
            self.drop_chained(first);
        }
    }

    /// Buchberger's chain criterion, with each element from `first` on for the pairs before it.
    fn drop_chained(&mut self, first: usize) {
        let layout = self.layout;
        let words = self.layout.words;
        let new = Divisors::new(layout, self.leads[first * words..].to_vec());
        self.retain(words, |leads, pair, lcm| {
            let is_chain = |index: usize| {
                let lead = new.monomial(index);
                let same_lcm = |&member: &usize| {
                    (0..words)
                        .all(|k| layout.lcm_word(leads[member * words + k], lead[k]) == lcm[k])
                };
                first + index > pair.members[1] && !pair.members.iter().any(same_lcm)
            };
            new.find(lcm, is_chain).is_none()
        });
    }

    /// Keeps one new pair for each minimal lcm, and none where coprime leads give that lcm.
    #[inline(always)]
    fn pair_with_minimal(&mut self, words: usize, lead: &[u64]) {
        let layout = self.layout;
        let new = self.elements.len() - 1;
        let mut kept: Vec<Partner> = Vec::new();
        let mut lcms: Vec<u64> = Vec::new();
        let mut lcm: Vec<u64> = vec![0; words];
        let lcm = &mut lcm[..words];
        for (element, excess) in self.partners(words, lead) {
            let other = &self.leads[element * words..][..words];
            for k in 0..words {
                lcm[k] = layout.lcm_word(other[k], lead[k]);
            }
            let is_coprime = (0..words).all(|k| lcm[k] == other[k] + lead[k]);

            let mut earlier = kept.iter_mut().zip(lcms.chunks_exact(words));
            let smaller = earlier.find(|(partner, known)| {
                partner.excess & !excess == 0 && layout.divides(known, lcm)
            });
            if let Some((partner, smaller_lcm)) = smaller {
                partner.is_coprime |= is_coprime && smaller_lcm == lcm;
                continue;
            }

            for index in (0..kept.len()).rev() {
                if excess & !kept[index].excess == 0
                    && layout.divides(lcm, &lcms[index * words..][..words])
                {
                    kept.remove(index);
                    lcms.drain(index * words..(index + 1) * words);
                }
            }
            kept.push(Partner {
                element,
                excess,
                is_coprime,
            });
            lcms.extend_from_slice(lcm);
        }

        for (partner, lcm) in kept
            .iter()
            .zip(lcms.chunks(words))
            .filter(|(partner, _)| !partner.is_coprime)
        {
            self.pairs.push(Pair {
                members: [partner.element, new],
                degree: layout.degree(lcm),
            });
            self.lcms.extend_from_slice(lcm);
        }

        // Only a lead of a higher degree can be a multiple.
        let degree = layout.degree(lead);
        if degree < self.highest_degree {
            (self.minimal)
                .retain(|&element| !layout.divides(lead, &self.leads[element * words..][..words]));
        }
        self.highest_degree = self.highest_degree.max(degree);
        self.minimal.push(new);
    }

    /// The minimal elements whose lcm with `lead` may be minimal, each with its `excess` over it.
    #[inline(always)]
    fn partners(&self, words: usize, lead: &[u64]) -> Vec<(usize, u64)> {
        let layout = self.layout;
        let lead_of = |element: usize| &self.leads[element * words..][..words];
        let lcm = |element: usize| {
            (lead_of(element).iter().zip(lead)).map(|(&a, &b)| layout.lcm_word(a, b))
        };
        // Without this, many linear equations would take a time cubic in their number.
        let is_coprime =
            |&element: &usize| lcm(element).eq((0..words).map(|k| lead_of(element)[k] + lead[k]));
        if self.minimal.iter().all(is_coprime) {
            return Vec::new();
        }

        // Most lcms are proper multiples of one that is `lead` times a single variable.
        let mut linear = 0;
        let mut partners = Vec::new();
        let is_linear = |element: usize| {
            let mut quotient = lcm(element)
                .zip(lead)
                .map(|(multiple, word)| multiple - word)
                .filter(|&word| word != 0);
            let is_one = |word: u64| {
                word.is_power_of_two() && word.trailing_zeros().is_multiple_of(layout.bits)
            };
            words <= layout.bits as usize && quotient.next().is_some_and(is_one)
        };

        for &element in &self.minimal {
            let excess = layout.excess(lead_of(element), lead);
            if excess.is_power_of_two() && is_linear(element) {
                linear |= excess;
                partners.push((element, excess, true));
            } else if excess & linear == 0 {
                partners.push((element, excess, false));
            }
        }

        partners.retain(|&(_, excess, is_linear)| is_linear || excess & linear == 0);
        partners.sort_by_key(|(_, excess, _)| excess.count_ones());
        partners
            .into_iter()
            .map(|(element, excess, _)| (element, excess))
            .collect()
    }
}
