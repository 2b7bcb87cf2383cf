//! The pairs that remain to be reduced, pruned by the criteria of Gebauer and Möller (1988).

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

    /// Removes the pairs up to `degree`. Each comes as its bare lcm and its two polynomials.
    pub fn take(&mut self, degree: u64) -> Vec<(Vec<u64>, [usize; 2])> {
        let words = self.layout.words;
        let all = self.pairs.iter().zip(self.lcms.chunks(words));
        let due = all.filter(|(pair, _)| pair.degree <= degree);
        let taken = due
            .map(|(pair, lcm)| (lcm.to_vec(), pair.members.map(|e| self.elements[e])))
            .collect();
        self.retain(words, |_, pair, _| pair.degree > degree);
        taken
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

    /// Adds an element whose leading monomial no earlier one divides.
    pub fn insert(&mut self, poly: usize, lead: &[u64]) {
        let lead = self.layout.bare(lead);
        self.elements.push(poly);
        self.leads.extend_from_slice(&lead);
        unrolled!(lead.len(), |words| {
            self.drop_chained(words, &lead[..words]);
            self.pair_with_minimal(words, &lead[..words]);
        });
    }

    /// Buchberger's chain criterion, for the old pairs.
    #[inline(always)]
    fn drop_chained(&mut self, words: usize, lead: &[u64]) {
        let layout = self.layout;
        self.retain(
            words,
            #[inline(always)]
            |leads, pair, lcm| {
                let same_lcm = |&member: &usize| {
                    (0..words)
                        .all(|k| layout.lcm_word(leads[member * words + k], lead[k]) == lcm[k])
                };
                !layout.divides(lead, lcm) || pair.members.iter().any(same_lcm)
            },
        );
    }

    /// Keeps one new pair for each minimal lcm, and none where coprime leads give that lcm.
    #[inline(always)]
    fn pair_with_minimal(&mut self, words: usize, lead: &[u64]) {
        let (layout, new) = (self.layout, self.elements.len() - 1);
        let (mut kept, mut lcms): (Vec<(usize, bool)>, Vec<u64>) = Default::default();
        let mut lcm = vec![0; words];
        let lcm = &mut lcm[..words];
        // Without this, many linear equations would take a time cubic in their number.
        let is_coprime = |&element: &usize| {
            let other = &self.leads[element * words..][..words];
            (0..words).all(|k| layout.lcm_word(other[k], lead[k]) == other[k] + lead[k])
        };
        let partners = match self.minimal.iter().all(is_coprime) {
            true => &[],
            false => &self.minimal[..],
        };
        for &element in partners {
            let other = &self.leads[element * words..][..words];
            for k in 0..words {
                lcm[k] = layout.lcm_word(other[k], lead[k]);
            }
            let coprime = (0..words).all(|k| lcm[k] == other[k] + lead[k]);
            if let Some(index) = lcms
                .chunks_exact(words)
                .position(|smaller| layout.divides(smaller, lcm))
            {
                kept[index].1 |= coprime && lcms[index * words..][..words] == *lcm;
                continue;
            }
            for index in (0..kept.len()).rev() {
                if layout.divides(lcm, &lcms[index * words..][..words]) {
                    kept.remove(index);
                    lcms.drain(index * words..(index + 1) * words);
                }
            }
            kept.push((element, coprime));
            lcms.extend_from_slice(lcm);
        }
        for ((element, _), lcm) in kept
            .into_iter()
            .zip(lcms.chunks(words))
            .filter(|((_, coprime), _)| !coprime)
        {
            self.pairs.push(Pair {
                members: [element, new],
                degree: layout.degree(lcm),
            });
            self.lcms.extend_from_slice(lcm);
        }
        self.minimal
            .retain(|&element| !layout.divides(lead, &self.leads[element * words..][..words]));
        self.minimal.push(new);
    }
}
