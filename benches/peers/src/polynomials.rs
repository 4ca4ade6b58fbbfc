//! Checks the methods of `Polynomial` against FLINT's, and races them.

use starshift::prelude::*;

use crate::flint_polynomials::{self, OFFSET, Operation};
use crate::measure::{Outcome, fastest, print_row};
use crate::workloads::elements;

pub fn race() -> Outcome {
    for terms in [100, 20_001] {
        race_over::<Ntt63>(terms)?;
        ModP::with(u64::MAX - 58, || race_over::<ModP>(terms))??;
    }
    Ok(())
}

fn race_over<F: Arithmetic + Liftable>(terms: usize) -> Outcome {
    let prime = u64::try_from(F::characteristic())?;
    let words = |elements: &[F]| -> Vec<_> {
        elements.iter().map(|x| x.lift().and_then(|x| x.try_into().ok()).expect("one word")).collect()
    };
    let sample = |terms, seed| Polynomial::<F>::new(elements(terms, seed));
    let common = sample(terms / 4, 3);
    let (a, b) = (sample(terms - terms / 4, 1) * &common, sample(terms / 2, 2) * &common);
    let linear = |root| Polynomial::x() - Polynomial::from(root);
    let with_roots =
        elements::<F>(terms / 10, 4).into_iter().map(linear).product::<Polynomial<F>>() * sample(9, 5);
    // A sequence of even length has one minimal polynomial.
    let sequence = sample(terms / 2 * 2, 6);

    for (operation, a) in [
        (Operation::Division, &a),
        (Operation::Gcd, &a),
        (Operation::ExtendedGcd, &a),
        (Operation::MinimalPolynomial, &sequence),
        (Operation::Derivative, &a),
        (Operation::TaylorShift, &a),
        (Operation::Roots, &with_roots),
    ] {
        let (want, theirs) =
            flint_polynomials::run(operation, &words(a.coefficients()), &words(b.coefficients()), prime);
        let (got, ours) = fastest(|| run(operation, a, &b));
        assert!(got?.iter().map(|result| words(result)).eq(want), "the results of {operation:?} differ");
        print_row(
            &format!("{operation:?}, {} terms, {}", a.coefficients().len(), F::name()),
            "FLINT",
            theirs,
            ours,
        );
    }
    Ok(())
}

fn run<F: Liftable>(
    operation: Operation,
    a: &Polynomial<F>,
    b: &Polynomial<F>,
) -> starshift::Result<Vec<Vec<F>>> {
    let results = match operation {
        Operation::Division => <[_; 2]>::from(a.div_rem(b)?).into(),
        Operation::Gcd => vec![a.gcd(b)],
        Operation::ExtendedGcd => <[_; 3]>::from(a.extended_gcd(b)).into(),
        Operation::MinimalPolynomial => vec![Polynomial::minimal_polynomial(a.coefficients())],
        Operation::Derivative => vec![a.derivative()],
        Operation::TaylorShift => vec![a.taylor_shift(&F::from_u64(OFFSET))],
        Operation::Roots => return Ok(vec![a.roots()?]),
    };
    Ok(results.into_iter().map(Polynomial::into_coefficients).collect())
}
