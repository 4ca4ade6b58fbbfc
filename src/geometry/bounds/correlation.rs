//! One correlation of the rounded pattern with the marks of a tile, through the driver.
//!
//! A count seldom needs a whole field element. So several turned copies of the pattern are correlated at once, each in a
//! *digit* of its own.

use std::ops::Range;

use super::counted::{Counted, Term};
use super::grid::{AXES, Cell, Grid};
use crate::context::Context;
use crate::convolution::circuits::FixedCyclic;
use crate::crt::{Driver, Integers};
use crate::geometry::meter::{Meter, STEP};
use crate::geometry::problem::Problem;
use crate::index::Key;
use crate::kernel;
use crate::runtime::Attempt;

/// Filling, converting and reading one entry of a correlation. A margin: `measured/best_motion`.
pub(super) const ENTRY_WORK: usize = 4;

/// The bits of a digit for counts up to `total`. The top one stays clear, for comparisons.
pub(super) fn digit_width(total: i64) -> u32 {
    (total as u64).bits() + 1
}

/// The marks of one tile, as a circuit.
pub(super) struct Correlator<'a> {
    grid: &'a Grid,
    channels: usize,
    driver: Driver<'a, FixedCyclic>,
}

impl<'a> Correlator<'a> {
    /// Marks the cells near the scene `points`, in each channel that agrees with them.
    pub(super) fn new(
        problem: &Problem,
        (counted, grid): (&Counted, &'a Grid),
        points: impl Iterator<Item = u32> + Clone,
        run: &'a Context,
        meter: &mut Meter,
    ) -> Attempt<Self> {
        let (len, channels) = (grid.len as usize, counted.channels.len());
        let mut indicators = vec![vec![false; len]; channels];
        let work = STEP * problem.dimensions + 2 * grid.marks.size(problem.dimensions) as usize;
        for (marks, channel) in indicators.iter_mut().zip(&counted.channels) {
            for point in points.clone().filter(|&point| channel.is_none_or(|own| problem.agrees(own, point)))
            {
                let cell = &mut [0; AXES][..problem.dimensions];
                grid.marks.each(problem.scene.point(point), cell, &mut |cell| marks[grid.entry(cell)] = true);
                meter.count(work)?;
            }
        }
        let driver = run.counting_driver(FixedCyclic { indicators }, FixedCyclic::footprint(channels, len));
        Ok(Self { grid, channels, driver })
    }

    /// Correlates some copies of the pattern, each a list of terms with their cells, in digits of this `width`.
    pub(super) fn counts<'t>(
        &mut self,
        copies: impl Iterator<Item = impl Iterator<Item = (Cell, &'t Term)>>,
        width: u32,
        meter: &mut Meter,
    ) -> Attempt<Counts> {
        let len = self.grid.len as usize;
        let mut inputs: Vec<Vec<i64>> = (0..self.channels).map(|_| kernel::copies(0, len)).collect();
        let (mut digits, mut terms) = (0, 0);
        for copy in copies {
            for (cell, term) in copy {
                // Convolving with the reflected pattern is correlating with the pattern.
                inputs[term.channel][self.grid.entry(&cell.map(i64::wrapping_neg))] +=
                    term.weight << (digits * width);
                terms += 1;
            }
            digits += 1;
        }
        meter.count(ENTRY_WORK * len * self.channels + 2 * STEP * terms)?;
        let inputs: Vec<_> = inputs.into_iter().map(Integers::from).collect();
        let words = self.driver.evaluate(&Vec::from_iter(&inputs))?.swap_remove(0).into_words();
        Ok(Counts { words, width, digits })
    }

    /// The fields in use, worded for people.
    pub(super) fn fields(&self) -> String {
        self.driver.to_string()
    }
}

/// For each copy and each entry, the weight of the terms that land on marks.
pub(super) struct Counts {
    words: Vec<i64>,
    width: u32,
    digits: u32,
}

impl Counts {
    fn count(&self, entry: usize, digit: usize) -> i64 {
        self.words[entry] >> (digit as u32 * self.width) & ((1 << self.width) - 1)
    }

    /// For each copy, the highest count and the first entry that has it.
    pub(super) fn highest(&self) -> Vec<(i64, usize)> {
        /// Words that are tested together, without a branch.
        const BLOCK: usize = 32;
        let mut highest = vec![(0, 0); self.digits as usize];
        let packed = |digit: &dyn Fn(usize) -> i64| {
            (0..self.digits).map(|at| digit(at as usize) << (at * self.width)).sum::<i64>()
        };
        let top = 1 << (self.width - 1);
        // Adding `bias` to a word sets the top bit of each digit that is above the highest so far.
        let (tops, mut bias) = (packed(&|_| top), packed(&|_| top - 1));
        for (number, block) in self.words.chunks(BLOCK).enumerate() {
            if block.iter().fold(0, |any, word| any | (word + bias)) & tops == 0 {
                continue;
            }
            for (digit, highest) in highest.iter_mut().enumerate() {
                let counts =
                    (number * BLOCK..).take(block.len()).map(|entry| (self.count(entry, digit), entry));
                *highest = counts.fold(*highest, |best, next| if next.0 > best.0 { next } else { best });
            }
            bias = packed(&|digit| top - 1 - highest[digit].0);
        }
        highest
    }

    /// Visits the boxes in these ranges for which a copy's count is at least `least`, with that count.
    pub(super) fn each_box(
        &self,
        (grid, [xs, ys, zs]): (&Grid, [Range<i64>; AXES]),
        (digit, least): (usize, i64),
        meter: &mut Meter,
        mut visit: impl FnMut(Cell, i64) -> Attempt<()>,
    ) -> Attempt<()> {
        for (y, z) in zs.flat_map(|z| ys.clone().map(move |y| (y, z))) {
            let row = grid.entry(&[0, y, z]);
            for x in xs.clone() {
                let count = self.count(row.wrapping_add(x as usize) & (self.words.len() - 1), digit);
                if count >= least {
                    visit([x, y, z], count)?;
                }
            }
            meter.count(xs.clone().count())?;
        }
        Ok(())
    }
}
