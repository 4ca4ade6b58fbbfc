//! Refusing a modulus that is not prime.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use crate::kernel::is_prime;
use crate::runtime::{Result, ensure};

/// No composite below 2^81 passes the Miller-Rabin test to all these bases (Sorenson and Webster).
const BASES: [u8; 13] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41];

/// Refuses `modulus` if it is shown not to be prime.
pub(super) fn check_prime(modulus: &BigUint) -> Result<()> {
    let holds = modulus.to_u64().map_or_else(|| BASES.iter().all(|&base| passes(modulus, base)), is_prime);
    ensure!(holds, "{modulus} is not a prime");
    Ok(())
}

/// Modulo a prime n above `base`, the squarings that lead up to base^(n - 1) = 1 start at 1 or pass through -1.
fn passes(n: &BigUint, base: u8) -> bool {
    if (n % base).is_zero() {
        return false;
    }
    let minus_one = n - 1u8;
    let squarings = minus_one.trailing_zeros().unwrap_or(0);
    let first = BigUint::from(base).modpow(&(&minus_one >> squarings), n);
    let mut powers = std::iter::successors(Some(first.clone()), |x| Some(x * x % n)).take(squarings as usize);
    first.is_one() || powers.any(|power| power == minus_one)
}
