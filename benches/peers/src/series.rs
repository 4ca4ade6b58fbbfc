//! Checks the functions on power series against FLINT's, and races them.

use starshift::field::Ntt;
use starshift::prelude::*;
use starshift::series;

use crate::flint_polynomials::{self, EXPONENT, Series};
use crate::measure::{Outcome, least_and_median};
use crate::workloads::elements;

/// Between powers of two, at one, and just above one.
const SIZES: [usize; 7] = [1_000, 1_500, 4_096, 9_000, 20_000, 50_000, 300_000];

pub fn race() -> Outcome {
    println!("FLINT's time over ours, at {SIZES:?} terms; then the least and the median");
    race_over::<Ntt63>()?;
    race_over::<Ntt<998_244_353>>()?;
    race_over::<Ntt<1_000_000_007>>()?;
    race_over::<Goldilocks>()
}

fn race_over<F: Liftable>() -> Outcome {
    use Series::{Compose, Exp, Log, Pow, Revert, Sqrt};
    let prime = u64::try_from(F::characteristic())?;
    let words = |elements: &[F]| -> Vec<_> {
        let trimmed = Polynomial::new(elements.to_vec());
        trimmed
            .coefficients()
            .iter()
            .map(|x| x.lift().and_then(|x| x.try_into().ok()).expect("one word"))
            .collect()
    };
    for function in [Log, Exp, Pow, Sqrt, Compose, Revert] {
        let ratios = SIZES.map(|len| {
            let [mut a, mut b] = [1, 2].map(|seed| elements::<F>(len, seed));
            (a[0], b[0]) = (F::from_u64((!matches!(function, Exp | Revert)).into()), F::zero());
            let mut got = Ok(Vec::new());
            let mut ours = || {
                got = match function {
                    Log => series::log(&a, len),
                    Exp => series::exp(&a, len),
                    Pow => series::pow(&a, EXPONENT, len),
                    Sqrt => series::sqrt(&a, len),
                    Compose => series::compose(&a, &b, len),
                    Revert => series::revert(&a, len),
                }
            };
            let (want, [theirs, ours]) =
                flint_polynomials::series(function, [&words(&a), &words(&b)], prime, &mut ours);
            assert!(got.is_ok_and(|got| words(&got) == want), "the results of {function:?} differ");
            theirs / ours
        });
        let (least, median) = least_and_median(ratios.into_iter());
        println!("{:<18} {:<8} {ratios:5.2?}   {least:.2} {median:.2}", F::name(), format!("{function:?}"));
    }
    Ok(())
}
