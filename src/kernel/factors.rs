//! Factoring a word.

use num_integer::Integer;

use super::modulus::is_prime;

/// Factors below this are found by trial division. It leaves no even number and no tiny one for the rho method.
const TRIAL_DIVISORS: u64 = 100;

/// The prime factors of a positive number, ascending, each as often as it divides.
pub(crate) fn prime_factors(mut number: u64) -> Vec<u64> {
    let mut factors = Vec::new();
    for divisor in 2..TRIAL_DIVISORS {
        while number.is_multiple_of(divisor) {
            factors.push(divisor);
            number /= divisor;
        }
    }
    let mut pending = Vec::from_iter((number > 1).then_some(number));
    while let Some(number) = pending.pop() {
        if is_prime(number) {
            factors.push(number);
        } else {
            let divisor = proper_divisor(number);
            pending.extend([divisor, number / divisor]);
        }
    }
    factors.sort_unstable();
    factors
}

/// Pollard's rho method on a composite number, with the maps x² + 1, x² + 2 and so on until one succeeds.
fn proper_divisor(number: u64) -> u64 {
    let meeting = |constant: u64| {
        let step =
            |x: u64| ((u128::from(x) * u128::from(x) + u128::from(constant)) % u128::from(number)) as u64;
        let runners =
            std::iter::successors(Some((0, 0)), |&(slow, fast)| Some((step(slow), step(step(fast)))));
        runners.skip(1).map(|(slow, fast)| slow.abs_diff(fast).gcd(&number)).find(|&divisor| divisor > 1)
    };
    (1..number).filter_map(meeting).find(|&divisor| divisor < number).expect("the number is composite")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn factors_are_prime_and_multiply_to_the_number() {
        let hard = [101 * 101, 4_294_967_291 * 4_294_967_279, 2_097_143u64.pow(3), u64::MAX, u64::MAX - 59];
        for number in (1..30_000).chain(hard) {
            let factors = prime_factors(number);
            assert!(factors.iter().all(|&factor| is_prime(factor)) && factors.is_sorted());
            assert_eq!(factors.iter().product::<u64>(), number);
        }
    }
}
