//! The two known ways to match exactly in one dimension, with no mismatches.

use starshift::field::{Field, Ntt63, Zero};
use starshift::poly;

use crate::workloads::{Search, words};

/// Points that are probed before any transform: the pattern's last, and a few from inside it.
const PROBES: usize = 4;

fn sorted(points: &[i64]) -> Vec<i64> {
    let mut points: Vec<i64> = points.to_vec();
    points.sort_unstable();
    points.dedup();
    points
}

/// Keeps the ascending `shifts` that put `point` in the scene, by one merge.
fn probe(shifts: &mut Vec<i64>, point: i64, scene: &[i64]) {
    let (mut next, mut place, mut kept): (usize, usize, usize) = (0, 0, 0);
    while next < shifts.len() && place < scene.len() {
        let (shift, other): (i64, i64) = (shifts[next], scene[place] - point);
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
    let (scene, pattern): (Vec<i64>, Vec<i64>) = (sorted(&search.scene), sorted(&search.pattern));
    let mut shifts: Vec<i64> = scene.iter().map(|point: &i64| point - pattern[0]).collect();
    (0..PROBES).for_each(|step: usize| {
        probe(&mut shifts, pattern[(pattern.len() - 1) * (PROBES - step) / PROBES], &scene)
    });
    [scene, pattern, shifts]
}

/// The quadratic sweep: each surviving shift walks the pattern along the scene until a point is missing.
pub fn sorted_sweep(search: &Search) -> Vec<i128> {
    let [scene, pattern, shifts]: [Vec<i64>; 3] = screened(search);
    let fits = |shift: &i64| -> bool {
        let mut rest: &[i64] = &scene[scene.partition_point(|point: &i64| *point < pattern[0] + shift)..];
        pattern.iter().all(|point: &i64| {
            rest = &rest[rest.iter().position(|other: &i64| *other >= point + shift).unwrap_or(rest.len())..];
            rest.first() == Some(&(point + shift))
        })
    };
    shifts.into_iter().filter(fits).map(i128::from).collect()
}

/// Cardoze and Schulman's Monte Carlo method on our transform: a few probes, then correlations modulo
/// random primes until one removes nothing. False shifts may remain.
pub fn monte_carlo(search: &Search) -> Vec<i128> {
    let [scene, pattern, mut shifts]: [Vec<i64>; 3] = screened(search);
    let room: u64 = (2 * scene.len()).next_power_of_two().max(256) as u64;
    let is_prime =
        |number: &u64| -> bool { (2..=number.isqrt()).all(|divisor: u64| !number.is_multiple_of(divisor)) };
    for modulus in words(99).map(|word: u64| room - word % (room / 4)).filter(is_prime) {
        let residue = |point: i64| -> usize { point.rem_euclid(modulus as i64) as usize };
        let [mut present, mut counts]: [Vec<Ntt63>; 2] =
            [(); 2].map(|()| vec![Ntt63::zero(); modulus as usize]);
        scene.iter().for_each(|&point: &i64| present[residue(point)] = Ntt63::from_u64(1));
        for place in pattern.iter().map(|&point: &i64| residue(-point)) {
            counts[place] = counts[place] + Ntt63::from_u64(1);
        }
        let mut product: Vec<Ntt63> = poly::product(&present, &counts);
        let (matched, wrapped): (&mut [Ntt63], &mut [Ntt63]) = product.split_at_mut(modulus as usize);
        Ntt63::add_slices(matched, wrapped);
        let before: usize = shifts.len();
        shifts.retain(|&shift: &i64| matched[residue(shift)].value() == pattern.len() as u64);
        if shifts.len() == before {
            break;
        }
    }
    shifts.into_iter().map(i128::from).collect()
}
