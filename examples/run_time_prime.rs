//! A prime from the command line: `cargo run --example run_time_prime -- 1000003`.

use std::error::Error;

use starshift::prelude::*;

/// 2^127 - 1.
const DEFAULT_PRIME: &str = "170141183460469231731687303715884105727";

fn print_cube_roots_of_unity<F: Arithmetic + Liftable>() -> starshift::Result<()> {
    let x = Polynomial::<F>::x();
    let roots = (&x * &x * &x - Polynomial::one()).roots()?;
    println!("The cube roots of 1 in {}:", F::name());
    for root in roots {
        println!("  {root}");
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let prime: BigUint = std::env::args().nth(1).as_deref().unwrap_or(DEFAULT_PRIME).parse()?;
    match u64::try_from(&prime) {
        Ok(word) => ModP::with(word, print_cube_roots_of_unity::<ModP>)??,
        Err(_) => BigModP::with(&prime, print_cube_roots_of_unity::<BigModP>)??,
    }
    Ok(())
}
