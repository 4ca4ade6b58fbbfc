//! The limit of Kronecker substitution, and the fields that are chosen at run time.

use typenum::{U6, U22, U40, U1020};

use super::element::{Element, multiply};
use super::*;
use crate::field::product::schoolbook;
use crate::field::{Field, Ntt63};
use crate::laws;

#[test]
fn operands_beyond_the_capacity_are_cut() {
    let a: Vec<Cheng<U6>> = (0..50).map(Cheng::large_order_element).collect();
    assert_eq!(multiply(&a, &a[9..], 7), schoolbook(&a, &a[9..]));
}

#[test]
fn the_capacity_keeps_sums_below_the_ntt_prime() {
    let largest_sum = Cheng::<U1020>::extension().capacity() as u64 * 1020 * 1020 * 1020;
    assert!((Ntt63::modulus().value / 2..Ntt63::modulus().value).contains(&largest_sum));
}

#[test]
fn fields_chosen_at_run_time_are_the_fixed_ones() {
    fn sample<F: Element>() -> (String, Vec<Vec<u16>>) {
        let a: Vec<_> =
            (0..9).map(|attempt| F::large_order_element(attempt).pow(1 << 20).inverse().unwrap()).collect();
        (F::name(), F::multiply_cyclic(&a, &a, 16).iter().map(|x| x.residues().to_vec()).collect())
    }
    let samples = RunTimeCheng::each_field(|_| sample::<RunTimeCheng>());
    assert_eq!([&samples[0], &samples[4]], [&sample::<Cheng<U22>>(), &sample::<Cheng<U40>>()]);
    assert_eq!(samples.last().unwrap().0, "F(257^256)");
}

#[test]
fn fields_chosen_at_run_time_obey_the_laws() {
    // One whose elements are inline, and one whose elements are on the heap.
    let verdicts = RunTimeCheng::each_field(|_| {
        [23, 41].contains(&RunTimeCheng::extension().prime).then(|| {
            let elements = laws::elements::<RunTimeCheng>();
            laws::axioms(&elements)
                .and(laws::integers::<RunTimeCheng>())
                .and(laws::lifting(&elements))
                .and(laws::fast_paths(&elements))
        })
    });
    assert_eq!(Vec::from_iter(verdicts.into_iter().flatten()), [Ok(()), Ok(())]);
}
