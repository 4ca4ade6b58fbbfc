//! Each polynomial routine against its definition, with transforms and without.

use super::operand::Operand;
use super::slices::padded;
use super::*;
use crate::Error;
use crate::field::ark::Goldilocks;
use crate::field::{Ntt, Ntt63, TestField};
use crate::testing::{dot, elements};

const LENGTHS: [usize; 14] = [0, 1, 2, 7, 9, 16, 17, 32, 33, 48, 65, 100, 257, 600];

fn naive_product<F: Field>(a: &[F], b: &[F]) -> Vec<F> {
    let len = if a.is_empty() || b.is_empty() { 0 } else { a.len() + b.len() - 1 };
    let mut product = vec![F::zero(); len];
    for (i, j) in (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))) {
        product[i + j] = product[i + j].clone() + a[i].clone() * b[j].clone();
    }
    product
}

fn horner<F: Field>(coefficients: &[F], point: &F) -> F {
    coefficients.iter().rev().fold(F::zero(), |value, c| value * point.clone() + c.clone())
}

fn products<F: Field>() {
    for (n, m) in LENGTHS.into_iter().flat_map(|n| LENGTHS.map(|m| (n, m))) {
        let (a, b) = (elements::<F>(n, 1), elements::<F>(m, 2));
        let want = naive_product(&a, &b);
        assert_eq!(product(&a, &b), want, "{n} x {m}");
        assert_eq!(middle_product(&a, &b).ok().as_deref(), (1..=n).contains(&m).then(|| &want[m - 1..n]));
    }
}

fn inverses<F: Field>() {
    for (n, len) in LENGTHS[1..].iter().flat_map(|n| LENGTHS.map(|len| (*n, len))) {
        let series = [vec![F::from_u64(5)], elements::<F>(n - 1, 3)].concat();
        let inverse = series_inverse(&series, len).unwrap();
        assert_eq!(inverse.len(), len);
        assert_eq!(padded(&naive_product(&series, &inverse), len), padded(&[F::one()], len));
    }
    assert_eq!(series_inverse(&[F::zero(), F::one()], 3), Err(Error::DivisionByZero));
    assert_eq!(series_inverse::<F>(&[], 3), Err(Error::DivisionByZero));
}

fn vandermonde_maps<F: Field>() {
    for n in LENGTHS.into_iter().chain([2100]) {
        let nodes: Vec<_> = (0..n as u64).map(|i| F::from_u64(3 * i)).collect();
        let (tree, weights) = (ProductTree::new(&nodes), elements::<F>(n, 4));
        assert!(nodes.iter().all(|node| horner(&tree.vanishing_polynomial(), node).is_zero()));
        assert_eq!(tree.vanishing_polynomial().last(), Some(&F::one()));
        for len in [0, n / 3, n, 2 * n + 5] {
            let polynomial = elements::<F>(len, 5);
            let values: Vec<_> = nodes.iter().map(|node| horner(&polynomial, node)).collect();
            assert_eq!(tree.evaluate(&polynomial), values, "{len} terms at {n} nodes");
            assert_eq!(evaluate(&polynomial, &nodes), values);
            let sums = tree.power_sums(&weights, len).unwrap();
            assert_eq!((sums.len(), dot(&sums, &polynomial)), (len, dot(&weights, &values)));
        }
        assert_eq!(interpolate(&nodes, &evaluate(&weights, &nodes)).unwrap(), weights);
        assert_eq!(tree.interpolate(&tree.evaluate(&weights)).unwrap(), weights);
        assert_eq!(tree.solve_power_sums(&tree.power_sums(&weights, n).unwrap()).unwrap(), weights);
    }
}

fn all<F: Field>() {
    products::<F>();
    inverses::<F>();
    vandermonde_maps::<F>();
}

#[test]
fn over_an_ntt_prime() {
    all::<Ntt63>();
}

#[test]
fn over_the_test_field() {
    all::<TestField>();
}

#[test]
fn over_a_prime_whose_roots_run_out() {
    all::<Ntt<7681>>();
}

#[test]
fn over_goldilocks() {
    all::<Goldilocks>();
}

/// The largest sums that lifted operands can meet: a prime too few would show.
#[test]
fn lifted_operands_have_primes_enough() {
    fn check<F: Field>(len: usize) {
        let minus_ones = vec![-F::one(); len];
        let operand = Operand::new(&minus_ones, len, 3 * len);
        assert!(matches!(operand, Operand::Lifted { .. }));
        let sum = Operand::sum_of_products([(&operand, &operand); 3], 1..3);
        assert_eq!(sum, [F::from_u64(3 * len as u64), F::from_u64(3 * len as u64)]);
        assert_eq!(operand.embed(<[F]>::to_vec).times(&[F::one()], 0..len), minus_ones);
    }
    // One prime holds 1,125 products of two coefficients of the test field.
    check::<TestField>(512);
    check::<Goldilocks>(256);
}

#[test]
fn a_multiplier_and_its_transpose_agree_in_every_form() {
    fn check<F: Field>() {
        for (terms, inputs, outputs) in [(5, 9, 11), (300, 400, 699), (300, 200, 500), (600, 700, 400)] {
            let (factor, x, y) = (elements::<F>(terms, 1), elements(inputs, 2), elements(outputs, 3));
            let multiplier = Multiplier::new(&factor, inputs, outputs);
            assert_eq!(multiplier.apply(&x), padded(&naive_product(&factor, &x), outputs));
            assert_eq!(dot(&multiplier.apply(&x), &y), dot(&x, &multiplier.apply_transposed(&y)));
        }
    }
    check::<Ntt63>();
    check::<TestField>();
}

#[test]
fn a_tree_large_enough_for_threads_round_trips() {
    let (nodes, polynomial) = (elements::<Ntt63>(70_000, 6), elements::<Ntt63>(70_000, 7));
    let values = evaluate(&polynomial, &nodes);
    assert!((0..70_000).step_by(4999).all(|i| values[i] == horner(&polynomial, &nodes[i])));
    assert!(interpolate(&nodes, &values).unwrap() == polynomial);
}

#[test]
fn repeated_nodes_and_wrong_lengths_are_errors() {
    let nodes = [1, 2, 1].map(Ntt63::from_u64);
    assert_eq!(evaluate(&nodes, &nodes), [4, 9, 4].map(Ntt63::from_u64));
    assert_eq!(interpolate(&nodes, &nodes), Err(Error::invalid("two of the nodes are equal")));
    assert_eq!(interpolate(&nodes[..2], &nodes), Err(Error::invalid("3 values were given for 2 nodes")));
    assert!(ProductTree::new(&nodes).power_sums(&[], 2).is_err());
}
