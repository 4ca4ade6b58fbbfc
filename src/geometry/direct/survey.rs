//! For a set of placements, the scene points that each pattern point may still match.

use std::ops::{ControlFlow, Range};

use smallvec::SmallVec;

use super::groups::Stage;
use crate::geometry::fit::{FIT, Fit, Pair, allowance};
use crate::geometry::meter::{Meter, Metered, PROBE, STEP};
use crate::geometry::occurrences::{Claim, lands_near};
use crate::geometry::pose::{Vector, distance, mean};
use crate::geometry::problem::Problem;
use crate::geometry::region::Region;
use crate::geometry::row::Row;

/// A point with more candidates than this keeps no list: asking the tree again is as quick.
const LISTED: usize = 8;

/// A pattern point that some of the placements may match.
#[derive(Clone)]
pub(super) struct Entry {
    pub(super) point: u32,
    /// The first stage that holds it.
    stage: u32,
    /// A range of [`Survey::candidates`], which is empty if there are too many to list.
    candidates: Range<u32>,
    /// Every placement puts it within `play` of `image`.
    pub(super) image: Vector,
    pub(super) play: f64,
}

/// The points of some stages that are not certainly lost.
#[derive(Clone)]
pub(super) struct Survey<'a> {
    problem: &'a Problem,
    pub(super) entries: Vec<Entry>,
    candidates: Vec<u32>,
    /// The weight that each stage may still lose.
    spare: SmallVec<[u128; 2]>,
}

/// Where a set of placements puts a pattern point: a centre and a radius.
pub(super) type Locate<'a> = &'a dyn Fn(&[f64]) -> (Vector, f64);

/// The points of the stages, each with the first stage that holds it.
pub(super) fn outward<'a>(order: &'a [u32], stages: &'a [Stage]) -> impl Iterator<Item = (u32, usize)> + 'a {
    (0..stages.len()).flat_map(move |stage: usize| {
        let outer: &Range<usize> = &stages[stage].range;
        let inner: Range<usize> =
            if stage == 0 { outer.end..outer.end } else { stages[stage - 1].range.clone() };
        let points = order[outer.start..inner.start].iter().chain(&order[inner.end..outer.end]);
        points.map(move |&point: &u32| (point, stage))
    })
}

impl<'a> Survey<'a> {
    /// Surveys the stages for the placements of a region that match none of `lost`. `None` proves that each
    /// of them loses more than some stage's share.
    pub(super) fn new(
        problem: &'a Problem,
        (order, stages): (&[u32], &[Stage]),
        region: &Region,
        lost: &[u32],
        meter: &mut Meter,
    ) -> Metered<Option<Self>> {
        let spare: SmallVec<[u128; 2]> = stages.iter().map(|stage: &Stage| stage.share).collect();
        let mut survey: Self = Self { problem, entries: Vec::new(), candidates: Vec::new(), spare };
        let locate = |point: &[f64]| (region.pose.apply(point), region.play(point));
        for (point, stage) in outward(order, stages) {
            let kept: bool =
                !lost.contains(&point) && survey.enter(point, stage as u32, &[], &locate, meter)?;
            if !kept && !survey.lose(point, stage) {
                return Ok(None);
            }
        }
        Ok(Some(survey))
    }

    /// The survey of those of the placements that `locate` describes.
    pub(super) fn narrow(&self, locate: Locate, meter: &mut Meter) -> Metered<Option<Self>> {
        let mut survey: Self = Self {
            problem: self.problem,
            entries: Vec::with_capacity(self.entries.len()),
            candidates: Vec::with_capacity(self.candidates.len()),
            spare: self.spare.clone(),
        };
        for entry in &self.entries {
            let kept: bool = survey.enter(entry.point, entry.stage, self.listed(entry), locate, meter)?;
            if !kept && !survey.lose(entry.point, entry.stage as usize) {
                return Ok(None);
            }
        }
        Ok(Some(survey))
    }

    /// Adds a point if it has candidates: among `known`, or anywhere if that is empty.
    #[inline]
    fn enter(
        &mut self,
        point: u32,
        stage: u32,
        known: &[u32],
        locate: Locate,
        meter: &mut Meter,
    ) -> Metered<bool> {
        let Problem { pattern, scene, radii, .. } = self.problem;
        let (image, play): (Vector, f64) = locate(pattern.point(point));
        let (start, radius): (usize, f64) = (self.candidates.len(), radii.hold + play);
        let mut too_many: bool = false;
        if known.is_empty() {
            let list = |candidate: u32| {
                self.candidates.push(candidate);
                if self.candidates.len() - start > LISTED {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            };
            too_many = scene.ball(&image, radius, list).is_break();
            meter.count(PROBE + 2 * STEP)?;
        } else {
            self.candidates.extend(
                known.iter().filter(|&&candidate: &&u32| distance(scene.point(candidate), &image) <= radius),
            );
            meter.count(2 * STEP)?;
        }
        if self.candidates.len() == start {
            return Ok(false);
        }
        if too_many {
            self.candidates.truncate(start);
        }
        self.entries.push(Entry {
            point,
            stage,
            candidates: start as u32..self.candidates.len() as u32,
            image,
            play,
        });
        Ok(true)
    }

    /// Takes a point's weight from the stages that hold it, if they can all spare it.
    fn lose(&mut self, point: u32, stage: usize) -> bool {
        let weight: u128 = self.problem.weight(point);
        self.spare[stage..]
            .iter_mut()
            .all(|spare: &mut u128| spare.checked_sub(weight).map(|rest: u128| *spare = rest).is_some())
    }

    fn listed(&self, entry: &Entry) -> &[u32] {
        &self.candidates[entry.candidates.start as usize..entry.candidates.end as usize]
    }

    /// Whether every placement must match this point.
    fn is_firm(&self, entry: &Entry) -> bool {
        self.spare[entry.stage as usize..]
            .iter()
            .any(|&spare: &u128| spare < self.problem.weight(entry.point))
    }

    pub(super) fn widest_play(&self) -> f64 {
        self.entries.iter().map(|entry: &Entry| entry.play).fold(0.0, f64::max)
    }

    /// Whether any row could account for all these placements.
    pub(super) fn can_be_met(&self) -> bool {
        self.entries
            .iter()
            .all(|entry: &Entry| !entry.candidates.is_empty() || entry.play < self.problem.radii.reach)
    }

    /// The widest play that another region leaves to the same points.
    pub(super) fn widest_play_in(&self, region: &Region) -> f64 {
        let play = |entry: &Entry| region.play(self.problem.pattern.point(entry.point));
        self.entries.iter().map(play).fold(0.0, f64::max)
    }

    /// Whether the images, as they are, might make a sound row. Lists spare most queries of the scene.
    pub(super) fn looks_sound(&self) -> bool {
        let Problem { scene, radii, .. } = self.problem;
        let is_near = |entry: &Entry| match self.listed(entry) {
            [] => scene.reaches(&entry.image, radii.sound),
            listed => listed
                .iter()
                .any(|&candidate: &u32| distance(scene.point(candidate), &entry.image) <= radii.sound),
        };
        let mut spare: Option<u128> = self.spare.last().copied();
        self.entries.iter().filter(|entry: &&Entry| !is_near(entry)).all(|entry: &Entry| {
            spare = spare.and_then(|spare: u128| spare.checked_sub(self.problem.weight(entry.point)));
            spare.is_some()
        })
    }

    /// The points whose candidates lie close together, each with a ball that it lands in if it is matched.
    pub(super) fn targets(&self) -> Targets<'_> {
        let Problem { scene, radii, dimensions, .. } = self.problem;
        let target = |entry| -> Option<(&Entry, Vector, f64)> {
            let positions = || self.listed(entry).iter().map(|&candidate: &u32| scene.point(candidate));
            match self.listed(entry) {
                [] => None,
                &[only] => Some((entry, Vector::from_slice(scene.point(only)), radii.hold)),
                _ => {
                    let centre: Vector = mean(positions(), *dimensions);
                    let spread: f64 =
                        positions().map(|position: &[f64]| distance(position, &centre)).fold(0.0, f64::max);
                    (spread <= radii.hold).then_some((entry, centre, radii.hold + spread))
                }
            }
        };
        Targets { survey: self, balls: self.entries.iter().filter_map(target).collect() }
    }
}

/// The unambiguous part of a survey.
pub(super) struct Targets<'a> {
    survey: &'a Survey<'a>,
    balls: Vec<(&'a Entry, Vector, f64)>,
}

impl Targets<'_> {
    pub(super) fn len(&self) -> usize {
        self.balls.len()
    }

    fn pairs(&self, wanted: impl Fn(&Entry) -> bool) -> Vec<Pair<'_>> {
        let mut pairs: Vec<Pair> = Vec::with_capacity(self.len());
        for (entry, centre, radius) in &self.balls {
            pairs.extend(
                wanted(entry)
                    .then(|| Pair::new(self.survey.problem.pattern.point(entry.point), centre, *radius)),
            );
        }
        pairs
    }

    /// The pairs that every placement keeps.
    pub(super) fn firm_pairs(&self) -> Vec<Pair<'_>> {
        self.pairs(|entry: &Entry| self.survey.is_firm(entry))
    }

    /// A region for the same placements, by least squares on at least one target, or `None` if there are no
    /// such placements. A point that is lost after all strays from its target by no more than its play allows.
    pub(super) fn region(&self, mirrored: bool, meter: &mut Meter) -> Metered<Option<Region>> {
        let Survey { problem, spare, .. } = self.survey;
        meter.count(FIT + 6 * STEP * self.len())?;
        let mut lightest: u128 = u128::MAX;
        let mut excesses: Vec<f64> = Vec::new();
        for (entry, centre, radius) in &self.balls {
            if !self.survey.is_firm(entry) {
                lightest = lightest.min(problem.weight(entry.point));
                let stray: f64 = distance(&entry.image, centre) + entry.play + problem.radii.noise;
                excesses.push((stray * stray - radius * radius).max(0.0));
            }
        }
        let losses: u128 = spare[spare.len() - 1] / lightest;
        if losses < excesses.len() as u128 {
            excesses.select_nth_unstable_by(losses as usize, |a: &f64, b: &f64| b.total_cmp(a));
            excesses.truncate(losses as usize);
        }
        let pairs: Vec<Pair> = self.pairs(|_: &Entry| true);
        Ok(Fit::new(problem, &pairs, mirrored).region(allowance(&pairs) + excesses.iter().sum::<f64>()))
    }
}

/// A row accounts for a point if it comes near all its images, or near all its candidates.
impl Claim for Survey<'_> {
    fn len(&self) -> usize {
        self.entries.len()
    }

    fn position(&self, index: usize) -> &[f64] {
        &self.entries[index].image
    }

    fn margin(&self) -> f64 {
        self.problem.radii.reach + self.widest_play()
    }

    fn is_met(&self, index: usize, row: &Row) -> bool {
        let (problem, entry): (&Problem, &Entry) = (self.problem, &self.entries[index]);
        let within = |position: &[f64], play: f64| {
            lands_near(problem, row, entry.point, position, problem.radii.reach - play)
        };
        let listed: &[u32] = self.listed(entry);
        (!listed.is_empty()
            && listed
                .iter()
                .all(|&candidate: &u32| within(problem.scene.point(candidate), problem.radii.hold)))
            || within(&entry.image, entry.play)
    }
}
