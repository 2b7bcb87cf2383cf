//! The one multi-modular driver: it gathers images, and finds the rational numbers behind them.

use super::crt::Crt;
use super::jobs::{Driver, Job};
use super::{Field, LaneField, Lanes, Mask, Primes};
use crate::poly::{reconstruct, residue};
use crate::runtime::checkpoint::Key;
use crate::runtime::context::{Context, Kernel};
use rayon::prelude::*;
use rug::Integer;
use serde::{Deserialize, Serialize};
use std::convert::Infallible;
use std::ops::Range;
use std::sync::OnceLock;

/// Unused bits of the modulus that make a reconstruction plausible. A separate prime confirms it.
const SPARE_BITS: u32 = 24;
/// How many coefficients are watched to learn when there are enough primes.
const WATCHED: usize = 16;
/// The images are used in so many parts.
const PARTS: usize = 8;
/// So many coefficients are worth sharing among threads.
const SHARED_COEFFICIENTS: usize = 5_000;

/// All the coefficients of a result, modulo one prime. A long lifting holds little but these.
#[derive(Hash, Serialize, Deserialize)]
pub struct Image {
    pub prime: u64,
    low_halves: Vec<u32>,
    /// Empty if the prime fits in one half.
    high_halves: Vec<u32>,
}

impl Image {
    pub fn new(prime: u64, values: &[u64]) -> Self {
        let wide = if prime >> 32 == 0 { &[] } else { values };
        Self {
            prime,
            low_halves: values.iter().map(|&value| value as u32).collect(),
            high_halves: wide.iter().map(|value| (value >> 32) as u32).collect(),
        }
    }

    pub fn of_lane(field: &LaneField, polys: &[Vec<Lanes>], lane: usize) -> Self {
        let mut values = Vec::with_capacity(polys.iter().map(Vec::len).sum());
        values.extend(polys.iter().flatten().map(|value| value.0[lane]));
        Self::new(field.primes[lane], &values)
    }

    pub fn of_lanes(field: &LaneField, polys: &[Vec<Lanes>], alive: Mask) -> Vec<Self> {
        alive
            .lanes()
            .map(|lane| Self::of_lane(field, polys, lane))
            .collect()
    }

    pub fn length(&self) -> usize {
        self.low_halves.len()
    }

    pub fn value(&self, index: usize) -> u64 {
        let high = self.high_halves.get(index).copied().unwrap_or(0);
        u64::from(high) << 32 | u64::from(self.low_halves[index])
    }

    pub fn values(&self) -> impl Iterator<Item = u64> {
        (0..self.length()).map(|index| self.value(index))
    }

    /// Whether this is the image of `lifted`.
    pub fn confirms(&self, lifted: &[Lifted]) -> bool {
        let field = Field(self.prime);
        let ranges = consecutive(lifted.iter().map(|group| group.numerators.len()));
        let agrees = |(group, range): (&Lifted, &Range<usize>)| {
            let denominator = field.prepare(residue(&group.denominator, self.prime));
            let mut pairs = group.numerators.iter().zip(range.clone());
            denominator.0 != 0
                && pairs.all(|(n, index)| {
                    residue(n, self.prime) == field.mul_prepared(denominator, self.value(index))
                })
        };
        let least_groups = if self.length() > SHARED_COEFFICIENTS {
            1
        } else {
            usize::MAX
        };
        ranges.last().map_or(0, |range| range.end) == self.length()
            && lifted
                .par_iter()
                .zip(&ranges)
                .with_min_len(least_groups)
                .all(agrees)
    }
}

/// Ranges of these lengths, one after the other from zero.
fn consecutive(lengths: impl Iterator<Item = usize>) -> Vec<Range<usize>> {
    let next = |end: &mut usize, length: usize| Some(std::mem::replace(end, *end + length)..*end);
    lengths.scan(0, next).collect()
}

/// A group of rational numbers over one denominator.
#[derive(PartialEq)]
pub struct Lifted {
    pub numerators: Vec<Integer>,
    pub denominator: Integer,
}

/// The shape of a result.
pub struct Plan<'a> {
    pub stage: &'a str,
    /// The number of coefficients in each group.
    pub groups: Vec<usize>,
    /// Whether all groups have nearly the same denominator.
    pub shared_denominator: bool,
    /// The number of primes that one call of the work takes.
    pub batch: usize,
    /// Whether a batch costs so much that it is worth a thread from the start.
    pub heavy: bool,
    /// Whether the threads share the work on one batch well, so that the first need not have company.
    pub divisible: bool,
}

/// A source of images. It leaves out the primes that it finds unlucky.
pub trait Work {
    fn images(&self, batches: &[Vec<u64>]) -> Vec<Image>;

    /// How many batches other machines take at once.
    fn remote_threads(&self) -> usize {
        0
    }
}

impl<F: Fn(&[u64]) -> Vec<Image> + Sync> Work for F {
    fn images(&self, batches: &[Vec<u64>]) -> Vec<Image> {
        batches
            .par_iter()
            .flat_map_iter(|batch| self(batch))
            .collect()
    }
}

impl<J: Job<Input = Vec<u64>, Output = Vec<Image>>> Work for Driver<'_, J> {
    fn images(&self, batches: &[Vec<u64>]) -> Vec<Image> {
        self.run(batches, || ()).into_iter().flatten().collect()
    }

    fn remote_threads(&self) -> usize {
        Driver::remote_threads(self)
    }
}

/// Keeps the images of heavy work that is no job. The call and the `check` tell it from all other work.
pub fn kept<'a>(
    cx: &'a Context,
    plan: &Plan,
    check: &Image,
    work: impl Fn(&[u64]) -> Vec<Image> + Sync + 'a,
) -> impl Work + 'a {
    let checkpoint = cx.checkpoint_for_spending().filter(|_| plan.heavy);
    let checkpoint = (checkpoint.zip(cx.call))
        .map(|(folder, call)| (folder, Key::of(&(call, plan.stage, check))));
    move |primes: &[u64]| {
        let Some((folder, work_key)) = checkpoint else {
            return work(primes);
        };
        let key = Key::of(&(work_key, primes));
        let compute = || Ok::<_, Infallible>(work(primes));
        // Work that was cancelled comes back empty.
        let Ok(images) = folder.load_or_compute(key, compute, |images| !images.is_empty());
        images
    }
}

/// Runs `work` on batches of primes until the images settle on a result that `confirm` accepts.
///
/// `None` means that the plan itself came from an unlucky choice, so the caller must begin again;
/// or that the budget is spent, which its next step will find. It ends because the modulus grows
/// past the size of the result, or else two rounds in a row bring no image, or the same result is
/// rejected twice.
pub fn lift(
    cx: &Context,
    primes: &mut Primes,
    plan: &Plan,
    mut images: Vec<Image>,
    work: impl Work,
    confirm: impl Fn(&[Lifted]) -> bool,
) -> Option<Vec<Lifted>> {
    let length: usize = plan.groups.iter().sum();
    let mut watched: Vec<usize> = (1..=WATCHED.min(length))
        .map(|k| k * length / WATCHED.min(length) - 1)
        .collect();
    let mut rejected = None;
    let mut barren_rounds = 0;
    loop {
        if let Some(lifted) = Residues::new(&images).and_then(|all| all.attempt(plan, &mut watched))
        {
            if confirm(&lifted) {
                return Some(lifted);
            }
            if rejected.as_ref() == Some(&lifted) {
                return None;
            }
            rejected = Some(lifted);
        }

        // Under a budget the work must not depend on the number of threads.
        let is_alone = plan.divisible && images.len() < plan.batch && work.remote_threads() == 0;
        let threads =
            if cx.budget.is_none() && !is_alone && (plan.heavy || images.len() > 4 * plan.batch) {
                rayon::current_num_threads() + work.remote_threads()
            } else {
                1
            };
        let count = threads * (1 + images.len() / (12 * plan.batch * threads));
        let size = length as f64;
        let batch_work = 5e4 + size * (200.0 * size.sqrt() + 40.0 * images.len() as f64);
        cx.spend(count as f64 * batch_work).ok()?;

        let batches: Vec<Vec<u64>> = (0..count)
            .map(|_| (0..plan.batch).map(|_| primes.draw()).collect())
            .collect();
        let before = images.len();
        let found = work.images(&batches);
        images.extend(found.into_iter().filter(|image| image.length() == length));

        barren_rounds = if images.len() == before {
            barren_rounds + 1
        } else {
            0
        };
        if barren_rounds == 2 {
            return None;
        }
        cx.progress(plan.stage, images.len(), 0);
    }
}

/// Adapts work on the eight lanes of a field to `lift`.
pub fn in_lanes(
    cx: &Context,
    work: impl Fn(&LaneField, &mut Mask) -> Vec<Vec<Lanes>> + Sync,
) -> impl Fn(&[u64]) -> Vec<Image> + Sync {
    let kernel = cx.kernel;
    move |primes| images_of(kernel, primes, &work)
}

/// For eight primes.
pub fn images_of(
    kernel: Kernel,
    primes: &[u64],
    work: impl FnOnce(&LaneField, &mut Mask) -> Vec<Vec<Lanes>>,
) -> Vec<Image> {
    let field = LaneField::new(kernel, std::array::from_fn(|lane| primes[lane]));
    let mut alive = Mask::ALL;
    let polys = work(&field, &mut alive);
    Image::of_lanes(&field, &polys, alive)
}

struct Residues<'a> {
    images: &'a [Image],
    /// For the first eighth of the images, the first two eighths, and so on. Small numbers need few.
    trees: [OnceLock<Crt>; PARTS],
    modulus: Integer,
}

impl<'a> Residues<'a> {
    fn new(images: &'a [Image]) -> Option<Self> {
        let primes: Vec<u64> = images.iter().map(|image| image.prime).collect();
        let modulus: Integer = primes.iter().product();
        (modulus.significant_bits() > SPARE_BITS + 4).then(|| Self {
            images,
            trees: Default::default(),
            modulus,
        })
    }

    /// The coefficients at `indices` times `denominator`, as integers of least absolute value.
    fn scaled(&self, indices: Range<usize>, denominator: &Integer) -> Vec<Integer> {
        self.scaled_by(indices, &self.factors(denominator), PARTS)
    }

    /// The number modulo each prime, prepared for multiplication.
    fn factors(&self, number: &Integer) -> Vec<(u64, u64)> {
        let prepare = |image: &Image| Field(image.prime).prepare(residue(number, image.prime));
        self.images.iter().map(prepare).collect()
    }

    fn first_images(&self, parts: usize) -> &[Image] {
        &self.images[..(self.images.len() * parts).div_ceil(PARTS)]
    }

    /// A lower bound on the bits that so many parts of the images give plausibly.
    fn room_in(&self, parts: usize) -> u32 {
        let bits: u32 = self
            .first_images(parts)
            .iter()
            .map(|image| image.prime.ilog2())
            .sum();
        bits.saturating_sub(SPARE_BITS)
    }

    fn scaled_by(
        &self,
        indices: Range<usize>,
        factors: &[(u64, u64)],
        parts: usize,
    ) -> Vec<Integer> {
        let primes = self.first_images(parts).iter().map(|image| image.prime);
        let tree = self.trees[parts - 1].get_or_init(|| Crt::new(&Vec::from_iter(primes)));
        tree.combine(indices, |index, residues| {
            for ((target, image), &factor) in residues.iter_mut().zip(self.images).zip(factors) {
                *target = Field(image.prime).mul_prepared(factor, image.value(index));
            }
        })
    }

    fn room(&self) -> u32 {
        self.modulus.significant_bits() - SPARE_BITS
    }

    /// The denominator that `value` still lacks.
    fn missing_denominator(&self, value: &Integer) -> Option<Integer> {
        let room = self.room();
        if value.significant_bits() <= room {
            return Some(Integer::from(1));
        }
        // Most of a denominator is usually known already, so lopsided bounds need fewer primes.
        let fraction = [room / 16, room / 4, room / 2]
            .into_iter()
            .find_map(|bits| reconstruct(value, &self.modulus, room - bits, bits))?;
        Some(fraction.into_numer_denom().1)
    }

    /// Lifts one group, or names the coefficient for which there are too few primes.
    ///
    /// `denominator` times each coefficient so far is an integer that leaves `SPARE_BITS` free. One
    /// that is not is reconstructed, and its denominator joins the common one; the earlier numerators
    /// catch up at the end.
    fn group(&self, indices: Range<usize>, mut denominator: Integer) -> Result<Lifted, usize> {
        let mut numerators: Vec<Integer> = Vec::with_capacity(indices.len());
        // Where the denominator grew, and by what.
        let mut growth: Vec<(usize, Integer)> = Vec::new();
        let mut step = 1;
        let mut longest: u32 = 0;
        let mut factors = self.factors(&denominator);

        while numerators.len() < indices.len() {
            let start = indices.start + numerators.len();
            let fits = |&parts: &usize| step > 1 && self.room_in(parts) > longest + longest / 8;
            let parts = (1..PARTS - 1).find(fits).unwrap_or(PARTS);
            let room = if parts < PARTS {
                self.room_in(parts)
            } else {
                self.room()
            };
            let values = self.scaled_by(start..indices.end.min(start + step), &factors, parts);
            step *= 2;
            for value in values {
                if parts < PARTS && value.significant_bits() > room {
                    step = 1;
                    break;
                }
                if value.significant_bits() <= room {
                    longest = longest.max(value.significant_bits());
                    numerators.push(value);
                    continue;
                }

                let factor = self
                    .missing_denominator(&value)
                    .ok_or(indices.start + numerators.len())?;
                denominator *= &factor;
                longest += factor.significant_bits();
                for (prepared, image) in factors.iter_mut().zip(self.images) {
                    let field = Field(image.prime);
                    *prepared =
                        field.prepare(field.mul_prepared(*prepared, residue(&factor, image.prime)));
                }
                numerators.push((value * &factor).div_rem_round(self.modulus.clone()).1);
                growth.push((numerators.len() - 1, factor));
                step = 1;
                break;
            }
        }

        let mut scale = Integer::from(1);
        for (index, numerator) in numerators.iter_mut().enumerate().rev() {
            if scale != 1 {
                *numerator *= &scale;
            }
            if let Some((_, factor)) = growth.pop_if(|(at, _)| *at == index) {
                scale *= factor;
            }
        }
        Ok(Lifted {
            numerators,
            denominator,
        })
    }

    /// All groups, if the primes suffice. Most attempts fail, so the `watched` coefficients are tried
    /// first; one that fails after they all passed is watched from then on.
    fn attempt(&self, plan: &Plan, watched: &mut Vec<usize>) -> Option<Vec<Lifted>> {
        let ranges = consecutive(plan.groups.iter().copied());
        let one = Integer::from(1);
        let mut common = one.clone();
        if plan.shared_denominator {
            common = self.leading_denominator(ranges[0].clone())?;
        }
        for &index in watched.iter().rev() {
            if plan.shared_denominator {
                common *= self.missing_denominator(&self.scaled(index..index + 1, &common)[0])?;
            } else {
                let range = ranges.iter().find(|range| range.contains(&index))?;
                self.group(range.start..index + 1, one.clone()).ok()?;
            }
        }

        let lifted = ranges
            .par_iter()
            .rev()
            .map(|range| self.group(range.clone(), common.clone()));
        match lifted.collect::<Result<Vec<Lifted>, usize>>() {
            Ok(lifted) => Some(lifted.into_iter().rev().collect()),
            Err(index) => {
                watched.push(index);
                None
            }
        }
    }

    /// The denominator of a monic polynomial. It grows gradually from the leading coefficient down.
    fn leading_denominator(&self, range: Range<usize>) -> Option<Integer> {
        let mut denominator = Integer::from(1);
        for index in range.clone().rev().step_by(1 + range.len() / (2 * WATCHED)) {
            denominator *=
                self.missing_denominator(&self.scaled(index..index + 1, &denominator)[0])?;
        }
        Some(denominator)
    }
}
