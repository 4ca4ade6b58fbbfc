//! Convolutions against all pairs in a map.

mod driver;
mod fallbacks;

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;

use super::*;
use crate::circuit::{Circuit, Differentiable};
use crate::field::{Field, Ntt63, SmallPrime, TestField};
use crate::testing::{elements, every_engine, every_family, seeded, words};
use crate::{BigInt, Engine, Error, Limit, Options, three_sum};

type Terms = Vec<(i128, BigInt)>;

fn brute_force(x: &Terms, y: &Terms, modulus: Option<u64>) -> BTreeMap<i128, BigInt> {
    let mut product = BTreeMap::new();
    for ((a, u), (b, v)) in x.iter().flat_map(|x| y.iter().map(move |y| (x, y))) {
        *product.entry(modulus.map_or(a + b, |m| (a + b).rem_euclid(m.into()))).or_insert(BigInt::ZERO) +=
            u * v;
    }
    product.retain(|_, value| *value != BigInt::ZERO);
    product
}

fn brute_sumset(a: &[i128], b: &[i128]) -> Vec<(i128, u64)> {
    let ones =
        |set: &[i128]| set.iter().collect::<BTreeSet<_>>().into_iter().map(|i| (*i, 1.into())).collect();
    brute_force(&ones(a), &ones(b), None).into_iter().map(|(sum, n)| (sum, n.try_into().unwrap())).collect()
}

fn indices(terms: &Terms) -> Vec<i128> {
    terms.iter().map(|(index, _)| *index).collect()
}

/// Three vectors on one lattice of rank 2, so that sums coincide.
fn vectors(steps: &'static [i128], scales: &'static [u32]) -> impl Strategy<Value = [Terms; 3]> {
    let terms = || prop::collection::vec((-9..9i128, -2..2i128, -3..4i32), 0..24);
    (prop::sample::select(steps), prop::sample::select(scales), [terms(), terms(), terms()]).prop_map(
        |(step, scale, all)| {
            all.map(|terms| {
                terms
                    .into_iter()
                    .map(|(i, j, v)| (i * step + j * (step / 7), v * BigInt::from(3).pow(scale)))
                    .collect()
            })
        },
    )
}

fn check_integers([x, y, z]: &[Terms; 3], options: &Options) {
    let (a, b, wanted) = (indices(x), indices(y), indices(z));
    let at = |modulus| {
        let all = brute_force(x, y, modulus);
        wanted
            .iter()
            .map(|c| all.get(&modulus.map_or(*c, |m| c.rem_euclid(m.into()))).cloned().unwrap_or_default())
            .collect()
    };
    assert_eq!(sumset(&a, &b, options), Ok(brute_sumset(&a, &b)));
    assert_eq!(convolve(x, y, options), Ok(Vec::from_iter(brute_force(x, y, None))));
    assert_eq!(convolve_at(x, y, &wanted, options), Ok(at(None)));
    assert_eq!(convolve_cyclic(x, y, 37, options), Ok(Vec::from_iter(brute_force(x, y, Some(37)))));
    assert_eq!(convolve_cyclic_at(x, y, &wanted, 37, options), Ok(at(Some(37))));
    let superset: Vec<_> = wanted.iter().flat_map(|c| b.iter().map(move |b| c - b)).chain([5]).collect();
    for modulus in [None, Some(37)] {
        assert_eq!(convolve_at_with_superset(x, y, &wanted, &superset, modulus, options), Ok(at(modulus)));
    }
    let counts = [(&a, &b, &wanted), (&b, &a, &wanted), (&wanted, &a, &b)].map(|(own, first, second)| {
        let sums = BTreeMap::from_iter(brute_sumset(first, second));
        BTreeSet::from_iter(own).into_iter().map(|z| (*z, *sums.get(&-z).unwrap_or(&0))).collect::<Vec<_>>()
    });
    assert_eq!(three_sum::count(&a, &b, &wanted, options), Ok(counts));
}

fn check_field<F: Field>([x, y, z]: &[Terms; 3], options: &Options) {
    let (a, b, wanted) = (indices(x), indices(y), indices(z));
    let [u, v] =
        [x, y].map(|terms| terms.iter().map(|(_, value)| F::from_integer(value)).collect::<Vec<F>>());
    for modulus in [None, Some(37)] {
        let all = brute_force(x, y, modulus);
        let entry = |c: &i128| {
            all.get(&modulus.map_or(*c, |m| c.rem_euclid(m.into()))).map_or(F::zero(), F::from_integer)
        };
        let (sparse, partial) = match modulus {
            Some(m) => (
                SparseConvolution::cyclic(&a, &b, m, options),
                PartialConvolution::cyclic(&a, &b, &wanted, m, options),
            ),
            None => {
                (SparseConvolution::new(&a, &b, options), PartialConvolution::new(&a, &b, &wanted, options))
            }
        };
        let sparse = sparse.unwrap();
        assert!(all.keys().all(|index| sparse.support().contains(index)));
        assert_eq!(sparse.evaluate(&u, &v), Ok(sparse.support().iter().map(entry).collect()));
        assert_eq!(partial.unwrap().evaluate(&u, &v), Ok(wanted.iter().map(entry).collect()));
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn every_engine_matches_brute_force(vectors in vectors(&[1, 7, 7 << 20, 1 << 57, (1 << 120) + 1], &[0, 25, 38, 130])) {
        every_engine().for_each(|options| check_integers(&vectors, &options));
    }

    #[test]
    fn prepared_forms_match_brute_force(vectors in vectors(&[1, 7, 1000], &[0, 30])) {
        for options in every_engine() {
            check_field::<Ntt63>(&vectors, &options);
            check_field::<TestField>(&vectors, &options);
        }
        check_field::<SmallPrime<2>>(&vectors, &Options::new());
    }
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn every_family_matches_brute_force(vectors in vectors(&[1, 7001], &[0, 12])) {
        every_family().for_each(|options| check_integers(&vectors, &options));
    }
}

#[test]
fn sums_that_rarely_coincide_take_many_rounds() {
    let [a, b] =
        [1, 2].map(|seed| words(seed).take(150).map(|word| i128::from(word) << 30).collect::<Vec<_>>());
    let [x, y] =
        [&a, &b].map(|set| set.iter().map(|index| (*index, BigInt::from(index >> 80))).collect::<Terms>());
    let options = Options::new().engine(Engine::Folded);
    assert!(sumset(&a, &b, &options) == Ok(brute_sumset(&a, &b)));
    assert!(convolve(&x, &y, &options) == Ok(Vec::from_iter(brute_force(&x, &y, None))));
}

/// Slip 5 of the paper.
#[test]
fn differences_may_be_negative() {
    let (x, y) = ([(0, 2), (1, 3)], [(0, 5), (9, 7)]);
    for options in every_engine() {
        assert_eq!(
            convolve_at(&x, &y, &[0, 1, 10, -4], &options),
            Ok([10, 15, 21, 0].map(BigInt::from).to_vec())
        );
        assert_eq!(
            convolve_cyclic_at(&x, &y, &[0, -1], 10, &options),
            Ok([31, 14].map(BigInt::from).to_vec())
        );
    }
}

#[test]
fn the_public_circuits_agree_and_lower() {
    let (a, b, sums) = ([-7, 0, 900], [2, 9], [-99, -5, 2, 9, 902, 909, 1 << 70]);
    let (x, y, weights) = (elements::<Ntt63>(3, 1), elements(2, 2), elements(7, 3));
    let zero = Ntt63::from_u64(0);
    let want = [zero, x[0] * y[0], x[0] * y[1] + x[1] * y[0], x[1] * y[1], x[2] * y[0], x[2] * y[1], zero];
    let by_y = [1, 2].map(|j| x[0] * weights[j] + x[1] * weights[j + 1] + x[2] * weights[j + 3]);
    let (vandermonde, peeling) =
        (VandermondeCircuit::new(&a, &b, &sums).unwrap(), PeelingCircuit::new(&a, &b, &sums).unwrap());
    for circuit in [&vandermonde as &dyn Differentiable<Ntt63>, &peeling] {
        assert_eq!(circuit.evaluate(&[&x, &y]).unwrap()[0], want);
        let pairing = circuit.weighted_sum().unwrap();
        let point = [&x[..], &y, &weights].concat();
        assert_eq!(pairing.gradient(&[1]).unwrap().lower().unwrap().values(&point).unwrap(), by_y);
        assert_eq!(pairing.lower().unwrap().derivatives(0).unwrap().values(&point).unwrap()[3..5], by_y);
    }
    assert_eq!(
        PeelingCircuit::<Ntt63>::new(&a, &b, &sums[2..]).err(),
        Some(Error::invalid("the superset lacks -5"))
    );
    assert!(VandermondeCircuit::<Ntt63>::new(&[1, 1], &b, &sums).is_err());
}

#[test]
fn scalar_size_grows_as_t_log_squared_t() {
    let per_bound = |log: u32| {
        let half: Vec<_> = (0..1 << (log - 1)).map(|i| i * 1_000_003).collect();
        let wanted: Vec<_> = half.iter().map(|index| index + half[half.len() / 2]).collect();
        let partial =
            PartialConvolution::<Ntt63>::new(&half, &half, &wanted, &Options::new().engine(Engine::Scaling));
        partial.unwrap().circuit().lower().unwrap().size() as f64 / f64::from((log * log) << log)
    };
    let ratios = [6, 8, 10].map(per_bound);
    assert!(ratios.is_sorted_by(|a, b| a >= b) && ratios[2] > 9.0 && ratios[0] < 50.0, "{ratios:?}");
}

#[test]
fn bad_input_is_named() {
    let (options, x) = (Options::new(), [(1, 1)]);
    assert!(convolve(&[(1 << 125, 1)], &x, &options).unwrap_err().to_string().contains("2^125"));
    assert!(
        convolve_at(&x, &x, &[i128::MIN], &options).is_err() && convolve_cyclic(&x, &x, 0, &options).is_err()
    );
    assert_eq!(
        convolve_at_with_superset(&x, &x, &[4], &[2], None, &options),
        Err(Error::invalid("the superset lacks 3"))
    );
    let partial = PartialConvolution::<Ntt63>::new(&[1], &[2], &[3], &options).unwrap();
    assert_eq!(partial.evaluate(&[], &[]), Err(Error::invalid("0 values were given for 1 indices")));
}

#[test]
fn the_widest_indices_do_not_overflow() {
    let most = (1 << 125) - 1;
    let ends = vec![(-most, 2.into()), (0, 5.into()), (most, 3.into())];
    every_engine()
        .for_each(|options| check_integers(&[ends.clone(), ends[1..2].to_vec(), ends.clone()], &options));
    let want = [4, 20, 37, 30, 9].map(BigInt::from);
    for options in every_engine() {
        assert_eq!(convolve_at(&ends, &ends, &[-most, 0, most], &options).unwrap(), want[1..4]);
        assert_eq!(sumset(&indices(&ends), &indices(&ends), &options).unwrap()[4], (2 * most, 1));
    }
}

#[test]
fn too_many_terms_are_refused_by_every_engine() {
    let [a, b] =
        [1, 2].map(|seed| words(seed).take(40).map(|word| i128::from(word >> 40)).collect::<Vec<_>>());
    let terms = brute_sumset(&a, &b).len() as u64;
    for options in every_engine() {
        assert!(sumset(&a, &b, &options.clone().max_terms(terms)).is_ok());
        for most in [100, terms - 1] {
            let refusal = sumset(&a, &b, &options.clone().max_terms(most));
            assert!(matches!(refusal, Err(Error::LimitExceeded { limit: Limit::Terms, .. })), "{options:?}");
        }
        let refusal = sumset(&a, &b, &options.max_memory(20_000));
        assert!(matches!(refusal, Err(Error::LimitExceeded { limit: Limit::Memory, .. })));
    }
}
