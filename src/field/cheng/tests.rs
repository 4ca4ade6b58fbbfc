//! The limit of Kronecker substitution.

use typenum::{U6, U1020};

use super::*;

#[test]
fn operands_beyond_the_capacity_are_cut() {
    let a: Vec<Cheng<U6>> = (0..50).map(Cheng::large_order_element).collect();
    assert_eq!(Cheng::substituted_product(&a, &a[9..], 7), schoolbook(&a, &a[9..]));
}

#[test]
fn the_capacity_keeps_sums_below_the_ntt_prime() {
    let largest_sum = Cheng::<U1020>::EXTENSION.capacity() as u64 * 1020 * 1020 * 1020;
    assert!((Ntt63::MODULUS.value / 2..Ntt63::MODULUS.value).contains(&largest_sum));
}
