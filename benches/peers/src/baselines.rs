//! The two known ways to match exactly in one dimension, with no mismatches.

use starshift::field::{Field, Ntt63, Zero};
use starshift::poly;

use crate::workloads::{Search, words};

/// How many pattern points are used to weed out shifts before either method starts: the last, and a few
/// from inside the pattern.
const PROBES: usize = 4;

fn sorted(points: &[i64]) -> Vec<i64> {
    let mut points = points.to_vec();
    points.sort_unstable();
    points.dedup();
    points
}

/// Keeps the ascending `shifts` that put `point` in the scene, by one merge.
fn probe(shifts: &mut Vec<i64>, point: i64, scene: &[i64]) {
    let (mut next, mut place, mut kept) = (0, 0, 0);
    while next < shifts.len() && place < scene.len() {
        let (shift, other) = (shifts[next], scene[place] - point);
        if shift == other {
            shifts[kept] = shift;
            kept += 1;
        }
        next += usize::from(shift <= other);
        place += usize::from(other <= shift);
    }
    shifts.truncate(kept);
}

/// The sorted scene and pattern, and the shifts that pass the first few probes.
fn screened(search: &Search) -> [Vec<i64>; 3] {
    let (scene, pattern) = (sorted(&search.scene), sorted(&search.pattern));
    let mut shifts: Vec<_> = scene.iter().map(|point| point - pattern[0]).collect();
    (0..PROBES)
        .for_each(|step| probe(&mut shifts, pattern[(pattern.len() - 1) * (PROBES - step) / PROBES], &scene));
    [scene, pattern, shifts]
}

/// The quadratic sweep: each surviving shift walks the pattern along the scene until a point is missing.
pub fn sorted_sweep(search: &Search) -> Vec<i128> {
    let [scene, pattern, shifts] = screened(search);
    let fits = |shift: &i64| {
        let mut rest = &scene[scene.partition_point(|point| *point < pattern[0] + shift)..];
        pattern.iter().all(|point| {
            rest = &rest[rest.iter().position(|other| *other >= point + shift).unwrap_or(rest.len())..];
            rest.first() == Some(&(point + shift))
        })
    };
    shifts.into_iter().filter(fits).map(i128::from).collect()
}

/// Cardoze and Schulman's Monte Carlo method on our transform: a few probes, then correlations modulo
/// random primes until one removes nothing. False shifts may remain.
pub fn monte_carlo(search: &Search) -> Vec<i128> {
    let [scene, pattern, mut shifts] = screened(search);
    let room = (2 * scene.len()).next_power_of_two().max(256) as u64;
    let is_prime = |number: &u64| (2..=number.isqrt()).all(|divisor| !number.is_multiple_of(divisor));
    for modulus in words(99).map(|word| room - word % (room / 4)).filter(is_prime) {
        let residue = |point: i64| point.rem_euclid(modulus as i64) as usize;
        let [mut present, mut counts] = [(); 2].map(|()| vec![Ntt63::zero(); modulus as usize]);
        scene.iter().for_each(|&point| present[residue(point)] = Ntt63::from_u64(1));
        for place in pattern.iter().map(|&point| residue(-point)) {
            counts[place] += Ntt63::from(1);
        }
        let mut product = poly::product(&present, &counts);
        let (matched, wrapped) = product.split_at_mut(modulus as usize);
        Ntt63::add_slices(matched, wrapped);
        let before = shifts.len();
        shifts.retain(|&shift| matched[residue(shift)].value() == pattern.len() as u64);
        if shifts.len() == before {
            break;
        }
    }
    shifts.into_iter().map(i128::from).collect()
}
