//! What every shipped field must offer: small products, roots, transforms, and an ω of large order.

use ark_poly::{EvaluationDomain, Radix2EvaluationDomain};
use starshift::convolution::{PartialConvolution, SparseConvolution};
use starshift::field::{Direction, Transform};
use starshift::{across_fields, laws, prelude::*};

use crate::{Dice, cause};

#[test]
fn small_products_over_small_primes_fall_back_on_pairs() {
    let (mut refused_by_the_paper, options) = (0, Options::new());
    for (prime, degree, step) in [2, 3, 7]
        .into_iter()
        .flat_map(|prime| (6..14).flat_map(move |degree| [64, 256, 1000].map(|step| (prime, degree, step))))
    {
        let a = Vec::from_iter((0..=degree).flat_map(|i| (0..=degree - i).map(move |j| i * step + j)));
        let check = || {
            let x = Dice(1).elements::<ModP>(a.len());
            let entry = |sum: &i128| {
                a.iter()
                    .zip(&x)
                    .filter_map(|(i, u)| Some(u * x[a.binary_search(&(sum - i)).ok()?]))
                    .sum::<ModP>()
            };
            let product = SparseConvolution::new(&a, &a, &options).unwrap();
            assert_eq!(product.evaluate(&x, &x), Ok(product.support().iter().map(entry).collect()));
            assert_eq!(
                PartialConvolution::new(&a, &a, &a, &options).unwrap().evaluate(&x, &x),
                Ok(a.iter().map(entry).collect())
            );
            SparseConvolution::<ModP>::new(&a, &a, &options.clone().engine(Engine::Scaling)).is_err()
        };
        refused_by_the_paper += usize::from(ModP::with(prime, check).unwrap());
    }
    assert!(refused_by_the_paper > 0);
}

#[test]
fn every_shipped_field_has_all_its_roots_and_a_large_order() -> laws::Verdict {
    across_fields!(F in wide, cases = 3, (roots in laws::proptest::collection::vec(laws::elements::<F>(), 0..7)) => {
        let product: Polynomial<F> = roots.iter().map(|root| Polynomial::x() - Polynomial::from(root.clone())).product();
        let found = product.roots()?;
        assert!(roots.iter().all(|root| found.iter().filter(|other| *other == root).count() == 1));
        assert!(found.iter().all(|root| roots.contains(root)));

        let (omega, size) = (F::large_order_element(0), F::characteristic().pow(F::prime_field_basis().len() as u32));
        let powers = std::iter::successors(Some(omega.clone()), |power| Some(power.clone() * &omega));
        let most = usize::try_from(size - 2u8).unwrap_or(usize::MAX).min(5_000);
        assert!(!omega.is_zero() && powers.take(most).all(|power| !power.is_one()));
    })
}

#[test]
fn transforms_over_arkworks_fields_are_ark_polys() {
    fn check<F: ark_ff::PrimeField>(values: Vec<starshift::field::Ark<F>>) {
        let expected = Radix2EvaluationDomain::<F>::new(values.len())
            .unwrap()
            .fft(&Vec::from_iter(values.iter().map(|x| x.0)));
        let (mut found, len) = (values.clone(), values.len());
        Field::transform(&mut found, Transform::cyclic(len, Direction::Forward)).unwrap();
        assert!((0..len).all(|at| found[at].0 == expected[at.reverse_bits() >> (usize::BITS - len.ilog2())]));
        Field::transform(&mut found, Transform::cyclic(len, Direction::Inverse)).unwrap();
        assert!(found == values);
    }
    for len in [2, 64, 1 << 13] {
        check(Dice(1).elements::<Goldilocks>(len));
        check(Dice(1).elements::<Bn254Scalar>(len));
    }
    let refusal = TestField::transform(&mut [TestField::one(); 2], Transform::cyclic(2, Direction::Forward));
    assert_eq!(cause(refusal), "F(1000003) declares no root of unity of order 2^1: its `two_adicity` is 0");
}
