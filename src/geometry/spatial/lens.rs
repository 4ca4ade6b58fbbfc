//! The intersection of two balls.

use super::vector::{distance, dot, minus, plus_times};

/// Near a tangent, a square root magnifies rounding errors to about 10^-8 of the radii. This is far more.
const MARGIN: f64 = 1e-6;

/// A centre and a radius.
type Ball<'a> = (&'a [f64], f64);

/// A bound on the distance from `from` to any point that lies in both balls.
pub(crate) fn farthest_in_both(from: &[f64], a: Ball, b: Ball) -> f64 {
    let (apart, margin) = (distance(a.0, b.0), MARGIN * (a.1 + b.1));
    let [to_a, to_b] = [a.0, b.0].map(|centre| distance(from, centre));
    let in_one = (to_a + a.1).min(to_b + b.1);
    // The farthest point of one ball may lie in the other. If not, the farthest of the lens is on its rim.
    let is_shared = |ball: Ball, to_ball: f64, other: Ball| {
        to_ball <= margin
            || distance(&plus_times(ball.0, ball.1 / to_ball, &minus(ball.0, from)), other.0)
                <= other.1 + margin
    };
    if apart <= (a.1 - b.1).abs() + margin || is_shared(a, to_a, b) || is_shared(b, to_b, a) {
        return in_one;
    }
    let to_rim = (apart * apart + a.1 * a.1 - b.1 * b.1) / (2.0 * apart);
    let along = dot(&minus(from, a.0), &minus(b.0, a.0)) / apart;
    let leg = |long: f64, short: f64| (long * long - short * short).max(0.0).sqrt();
    let (axial, radial) = (along - to_rim, leg(to_a, along) + leg(a.1, to_rim));
    in_one.min((axial * axial + radial * radial).sqrt() + margin + MARGIN * to_a)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::words;

    #[test]
    fn no_point_of_a_lens_is_farther_and_some_is_nearly_as_far() {
        let mut units = words(5).map(|word| word as f64 / u64::MAX as f64);
        let mut point = |side: f64| [(); 2].map(|()| side * (units.next().unwrap() - 0.5));
        for _ in 0..200 {
            let (from, a, b) = (point(6.0), ([0.0; 2], 1.0), (point(2.0), 1.0 + point(1.0)[0]));
            let inside: Vec<_> = (0..4000)
                .map(|_| point(2.0))
                .filter(|x| distance(x, &a.0) <= a.1 && distance(x, &b.0) <= b.1)
                .collect();
            let farthest = inside.iter().map(|x| distance(x, &from)).fold(0.0, f64::max);
            let bound = farthest_in_both(&from, (&a.0, a.1), (&b.0, b.1));
            assert!(
                farthest <= bound && (inside.len() < 200 || bound < farthest + 0.2),
                "{farthest} {bound}"
            );
        }
    }
}
