//! Small crowded scenes, against a brute force that tries every extreme placement.
//!
//! The shifts that keep some pairs within the tolerance form an intersection of balls. On a line or in the plane, that
//! has a corner where two circles cross, or it is a whole ball. So under translation, and with a scale on a line, the
//! brute force meets every pairing that holds. Rotations and the scales of the plane are sampled.

use std::f64::consts::TAU;

use proptest::prelude::*;
use starshift::geometry::Mirror;

use crate::contract::Case;
use crate::planting::config;
use crate::space::{Dice, Motion, Point, distance};

/// Just inside the tolerance.
const REACH: f64 = 1.0 - 1e-9;

fn pairs(case: &Case) -> Vec<(&Point, &Point)> {
    case.pattern.iter().flat_map(|point| case.scene.iter().map(move |partner| (point, partner))).collect()
}

/// The extreme placements with the matrix and scale of `linear`.
fn corners(case: &Case, linear: &Motion) -> Vec<Motion> {
    let centres: Vec<_> =
        pairs(case).into_iter().map(|(from, to)| linear.clone().through(from, to).shift).collect();
    let mut shifts = centres.clone();
    for (index, a) in centres.iter().enumerate() {
        if let [centre] = a[..] {
            shifts.extend([vec![centre - REACH], vec![centre + REACH]]);
            continue;
        }
        for b in centres[..index].iter().filter(|b| (1e-9..=2.0 * REACH).contains(&distance(a, b))) {
            let height = (REACH * REACH / distance(a, b).powi(2) - 0.25).max(0.0).sqrt();
            shifts.extend([height, -height].map(|height| {
                vec![
                    a[0].midpoint(b[0]) + height * (a[1] - b[1]),
                    a[1].midpoint(b[1]) + height * (b[0] - a[0]),
                ]
            }));
        }
    }
    shifts.into_iter().map(|shift| Motion { shift, ..linear.clone() }).collect()
}

fn extremes(case: &Case) -> Vec<Motion> {
    let (least, most) = case.scales.unwrap_or((1.0, 1.0));
    let mut scales = vec![least, least.midpoint(most), most];
    let identity = Motion::shift(&vec![0.0; case.pattern[0].len()]);
    if identity.shift.len() == 1 && least < most {
        // At a corner of a region of scales and shifts, two residuals are at their limits.
        for ((a, x), (b, y)) in
            pairs(case).into_iter().flat_map(|a| pairs(case).into_iter().map(move |b| (a, b)))
        {
            scales.extend([-2.0, 2.0].map(|slack| (y[0] - x[0] + slack * REACH * REACH) / (b[0] - a[0])));
        }
    }
    scales.retain(|scale| (least..=most).contains(scale));
    scales.sort_by(f64::total_cmp);
    scales.dedup();
    let mut linear: Vec<_> = scales.into_iter().map(|scale| Motion { scale, ..identity.clone() }).collect();
    if case.mirror == Mirror::Only {
        linear = linear.into_iter().map(Motion::flipped).collect();
    }
    if case.rigid {
        let turns = |motion: &Motion| {
            (0..24)
                .map(|step| motion.clone().turned((0, 1), f64::from(step) * TAU / 24.0))
                .collect::<Vec<_>>()
        };
        linear = linear.iter().flat_map(turns).collect();
    }
    linear.iter().flat_map(|linear| corners(case, linear)).collect()
}

/// A few points of a pattern, and a scene whose points are about two tolerances apart.
pub fn crowded(seed: u64, dimensions: usize) -> Case {
    let mut dice = Dice(seed);
    let (points, others) = (3 + dice.below(3), 5 + dice.below(4));
    let width = if dimensions == 1 { 20.0 } else { 7.0 };
    let mut case = Case::shifted(
        &dice.cloud(points, dimensions, 0.8 * width),
        &dice.cloud(others, dimensions, width),
        1.0,
    );
    case.mismatches = dice.below(points - 1) as u128;
    case.one_to_one = dice.below(2) == 0;
    if dice.below(3) == 0 {
        case.weights = Some((0..points).map(|_| 1 + dice.below(3) as u64).collect());
    }
    if dice.below(3) == 0 {
        let mut draw =
            |count, labels: &[&'static str]| (0..count).map(|_| labels[dice.below(labels.len())]).collect();
        case.labels = Some([draw(points, &["A", "B", "*", "B|C"]), draw(others, &["A", "B", "C"])]);
    }
    case
}

/// The extreme placements that hold.
pub fn holding(case: &Case) -> Vec<Motion> {
    let mut motions = extremes(case);
    motions.retain(|motion| case.allows(motion, 0.0) && case.matched(motion).is_some());
    motions
}

fn check(case: &Case) {
    let motions = holding(case);
    case.check(&motions);
    case.check_best(&motions);
}

proptest! {
    #![proptest_config(config(120))]

    #[test]
    fn shifts(seed: u64, dimensions in 1..=2_usize) {
        check(&crowded(seed, dimensions));
    }

    #[test]
    fn scales(seed: u64, dimensions in 1..=2_usize) {
        check(&Case { scales: Some((0.7, 1.4)), ..crowded(seed, dimensions) });
    }

    #[test]
    fn turns(seed: u64, mirrored: bool) {
        let mirror = if mirrored { Mirror::Only } else { Mirror::No };
        check(&Case { rigid: true, mirror, ..crowded(seed, 2) });
    }
}

proptest! {
    #![proptest_config(config(12))]

    #[test]
    fn turns_with_a_scale(seed: u64) {
        check(&Case { rigid: true, scales: Some((0.8, 1.25)), epsilon: 0.25, ..crowded(seed, 2) });
    }
}

#[test]
fn a_row_that_the_last_pass_adds_takes_in_the_older_ones() {
    let pattern = [[2.184, 2.026], [0.0, 5.23], [2.913, 0.0]].map(Vec::from);
    let scene = [
        [0.0, 33.672],
        [2.38, 34.33],
        [0.649, 33.267],
        [3.574, 30.33],
        [4.291, 31.098],
        [6.049, 33.81],
        [1.514, 31.016],
        [0.7, 31.881],
    ];
    check(&Case { mismatches: 1, mirror: Mirror::Only, ..Case::rigid(&pattern, &scene.map(Vec::from), 1.0) });
}
