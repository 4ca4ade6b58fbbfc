//! One generic function, run over three fields.

use starshift::convolution::SparseConvolution;
use starshift::field::ark::Goldilocks;
use starshift::field::typenum::U12;
use starshift::field::{Cheng, Liftable, Ntt63};
use starshift::{BigUint, Engine, Options, Result};

/// The coefficient of X^(10^12 n) in (1 + X^(10^12))^(2n), for n = 2^`log`: the central binomial coefficient.
fn central_binomial<F: Liftable>(log: u32) -> Result<Option<BigUint>> {
    let (mut support, mut values) = (vec![0, 1_000_000_000_000], vec![F::one(); 2]);
    for _ in 0..=log {
        let square = SparseConvolution::new(&support, &support, &Options::new().engine(Engine::Scaling))?;
        (support, values) = (square.support().to_vec(), square.evaluate(&values, &values)?);
    }
    Ok(values[1 << log].lift())
}

fn show<F: Liftable>() -> Result<()> {
    let found = central_binomial::<F>(4)?.unwrap_or_default();
    println!("32 choose 16 is {found} in {}", F::name());
    assert_eq!(found, BigUint::from(601_080_390u32) % F::characteristic());
    Ok(())
}

fn main() -> Result<()> {
    show::<Ntt63>()?;
    show::<Goldilocks>()?;
    show::<Cheng<U12>>()
}
