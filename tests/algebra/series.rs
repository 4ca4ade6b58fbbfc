//! Functions on power series.

use starshift::{Error, prelude::*, series};

use crate::{Dice, cause, over_fields, schoolbook};

/// They reach the methods by terms, by two blocks and by many, with a short last block.
const LENGTHS: [usize; 9] = [0, 1, 2, 3, 9, 64, 129, 515, 700];

fn sample<F: Field>(len: usize, start: &[u64]) -> Vec<F> {
    start.iter().copied().map(F::from_u64).chain(Dice(len as u64).elements(len)).collect()
}

fn cut<F: Field>(series: &[F], len: usize) -> Vec<F> {
    schoolbook(&[F::one()], series, len)
}

#[test]
fn logarithms_and_exponentials_solve_their_equations() {
    fn check<F: Field>() {
        let slope =
            |series: &[F]| Vec::from_iter((0..).zip(series).map(|(power, x)| F::from_u64(power) * x.clone()));
        for (len, terms) in LENGTHS.into_iter().flat_map(|len| [len, len / 5, 1].map(|terms| (len, terms))) {
            let h = sample::<F>(terms, &[0]);
            if F::characteristic() < len.into() {
                assert!(cause(series::exp(&h, len)).contains("in characteristic"));
                assert!(cause(series::log(&[F::one()], len)).contains("in characteristic"));
                continue;
            }
            let f = series::exp(&h, len).unwrap();
            assert_eq!(
                (slope(&f), f.first()),
                (schoolbook(&slope(&h), &f, len), [F::one()].first().filter(|_| len > 0))
            );
            assert!(len == 0 || series::log(&f, len) == Ok(cut(&h, len)));
        }
    }
    over_fields!(check);
}

#[test]
fn powers_and_square_roots() {
    fn check<F: Field>() {
        for (len, start) in LENGTHS.into_iter().zip([&[1][..], &[5], &[0, 0, 7]].into_iter().cycle()) {
            let f = sample::<F>(len / 2, start);
            let square = schoolbook(&f, &f, 2 * f.len());
            let root = series::sqrt(&square, len).unwrap();
            assert!(root == cut(&f, len) || root == schoolbook(&[-F::one()], &f, len));
            let other = sample::<F>(len, &[1]);
            assert!(
                F::characteristic().bits() == 2 && series::sqrt(&other, len).is_err()
                    || series::sqrt(&other, len)
                        .is_ok_and(|root| schoolbook(&root, &root, len) == cut(&other, len))
                    || len < 9
            );

            let power = |exponent: i32| series::pow(&f, exponent, len);
            let fourth = schoolbook(&square, &square, len);
            assert_eq!(
                [power(0), power(1), power(4)],
                [cut(&[F::one()], len), cut(&f, len), fourth.clone()].map(Ok)
            );
            assert_eq!(
                power(23),
                Ok(schoolbook(&series::pow(&fourth, 5, len).unwrap(), &power(3).unwrap(), len))
            );
            match power(-23) {
                Ok(inverse) => {
                    assert_eq!(schoolbook(&inverse, &power(23).unwrap(), len), cut(&[F::one()], len))
                }
                Err(error) => assert!(error == Error::DivisionByZero && f[0].is_zero()),
            }
        }
    }
    over_fields!(check);
    let (huge, [zero, one]) = (BigInt::one() << 200u8, [0, 1].map(Ntt63::from));
    assert_eq!(series::pow(&[one, one], huge.clone(), 2), Ok(vec![one, Ntt63::from_integer(&huge)]));
    assert_eq!(series::pow(&[zero, one], huge, 2), Ok(vec![zero; 2]));
}

#[test]
fn composition_and_reversion() {
    fn check<F: Field>() {
        for (len, terms) in
            [(0, 3), (1, 20), (2, 2), (9, 9), (10, 40), (33, 33), (64, 64), (77, 11), (77, 3), (100, 100)]
        {
            let (f, g) = (Dice(7).elements::<F>(terms), sample::<F>(len - len / 3, &[0, 5]));
            let horner = f.iter().rev().fold(vec![F::zero(); len], |higher, term| {
                let mut sum = schoolbook(&higher, &g, len);
                sum.iter_mut().take(1).for_each(|constant| *constant = term.clone());
                sum
            });
            assert_eq!(series::compose(&f, &g, len), Ok(horner));
        }
        for len in [0, 1, 2, 3, 4, 17, 64, 150] {
            let g = sample::<F>(len, &[0, 5]);
            assert_eq!(
                series::compose(&g, &series::revert(&g, len).unwrap(), len),
                Ok(cut(&[F::zero(), F::one()], len))
            );
        }
    }
    over_fields!(check);
}

#[test]
fn a_series_that_has_no_such_function_is_refused() {
    let [zero, one, eleven] = [0, 1, 11].map(Ntt63::from);
    assert!(cause(series::log(&[eleven], 3)).contains("constant term is 1"));
    assert!(cause(series::exp(&[one], 3)).contains("constant term is 0"));
    assert!(cause(series::sqrt(&[zero, one], 3)).contains("odd power 1"));
    assert!(cause(series::sqrt(&[Ntt63::large_order_element(0)], 3)).contains("no square"));
    assert!(cause(series::compose(&[one], &[one], 3)).contains("constant term 0"));
    assert!(cause(series::revert(&[zero, zero, one], 3)).contains("linear term"));
    assert!(cause(series::exp(&[zero], usize::MAX)).contains("length"));
}
