//! Monomial orders. Variable 0 is the greatest in each.

use serde::{Deserialize, Serialize};
use std::ops::Range;

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Order {
    Grevlex,
    Grlex,
    /// As `Blocks`, with each block in grlex.
    GrlexBlocks(Vec<usize>),
    Lex,
    /// Consecutive blocks of these sizes, each in grevlex. An earlier block is eliminated first.
    Blocks(Vec<usize>),
}

impl Order {
    /// Eliminates the first `count` of `nvars` variables.
    pub fn eliminating(count: usize, nvars: usize) -> Self {
        Self::Blocks(vec![count, nvars - count])
    }

    /// The variables of each block. Variables beyond the stated blocks form a last one.
    pub fn blocks(&self, nvars: usize) -> Vec<Range<usize>> {
        let sizes = match self {
            Self::Grevlex | Self::Grlex => Vec::new(),
            Self::Lex => vec![1; nvars],
            Self::Blocks(sizes) | Self::GrlexBlocks(sizes) => sizes.clone(),
        };
        let mut blocks: Vec<Range<usize>> = Vec::new();
        let mut start = 0;
        for size in sizes {
            blocks.push(start..start + size);
            start += size;
        }
        blocks.push(start..nvars);
        blocks.retain(|block| !block.is_empty());
        blocks
    }

    /// This order on `nvars` variables; any further ones break its ties.
    pub fn extended(&self, nvars: usize) -> Self {
        let sizes = self.blocks(nvars).iter().map(Range::len).collect();
        match self {
            Self::Grlex | Self::GrlexBlocks(_) => Self::GrlexBlocks(sizes),
            _ => Self::Blocks(sizes),
        }
    }

    /// A key that sorts as the monomial does.
    pub fn key(&self, exponents: &[u32]) -> Vec<i64> {
        let mut key = Vec::with_capacity(exponents.len() + 2);
        for block in self.blocks(exponents.len()) {
            let block = exponents[block].iter().map(|&exponent| i64::from(exponent));
            key.push(block.clone().sum());
            match self {
                Self::Grlex | Self::GrlexBlocks(_) => key.extend(block),
                _ => key.extend(block.rev().map(|exponent| -exponent)),
            }
        }
        key
    }

    /// The greatest monomial of a polynomial that is not zero.
    pub fn leading(&self, poly: &super::Poly) -> Vec<u32> {
        let exponents = poly.exponents();
        let monomials = exponents.chunks(poly.nvars().max(1));
        monomials
            .max_by_key(|monomial| self.key(monomial))
            .unwrap_or_default()
            .to_vec()
    }
}

pub fn divides(divisor: &[u32], multiple: &[u32]) -> bool {
    divisor.iter().zip(multiple).all(|(a, b)| a <= b)
}
