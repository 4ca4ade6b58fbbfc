//! Key arithmetic against big integers, and the choice of moduli.

use proptest::prelude::*;

use crate::BigUint;
use crate::index::StableSort;
use crate::index::fold::Fold;
use crate::index::key::{Key, Wide};
use crate::index::moduli::Moduli;
use crate::runtime::{Limits, Run, Tuning};
use crate::testing::{seeded, words};

fn check<K: Key>(words: [[u64; 4]; 2], factor: u64, bits: u32, modulus: usize) {
    let key = |words: [u64; 4]| {
        (0..K::WORDS).fold(K::default(), |key, i| key.plus(K::from_u64(words[i]).shl(64 * i as u32)))
    };
    let big =
        |words: [u64; 4]| -> BigUint { (0..K::WORDS).map(|i| BigUint::from(words[i]) << (64 * i)).sum() };
    let ([a, b], [x, y]) = (words.map(key), words.map(big));
    let (range, bits) = (BigUint::ONE << (64 * K::WORDS), bits % (64 * K::WORDS as u32));
    assert_eq!((a.cmp(&b), a < b, a.bits().into()), (x.cmp(&y), x < y, x.bits()));
    assert_eq!(a.plus(b).to_big(), (&x + &y) % &range);
    assert_eq!(a.minus(b).to_big(), (&x + &range - &y) % &range);
    assert_eq!(a.times(factor).to_big(), &x * factor % &range);
    assert_eq!((a.div_rem(factor).0.to_big(), a.div_rem(factor).1.into()), (&x / factor, &x % factor));
    assert_eq!((a.shl(bits).to_big(), a.shr(bits).to_big()), ((&x << bits) % &range, &x >> bits));
    assert_eq!(BigUint::from(a.digit(bits, 40)), (&x >> bits) % (1u64 << 40));
    assert_eq!(BigUint::from(Fold::new(modulus).residue(a)), x % modulus);
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn keys_are_integers(
        words in prop::array::uniform2(prop::array::uniform4(prop_oneof![Just(0), Just(u64::MAX), any::<u64>()])),
        factor in 1..u64::MAX,
        bits in 0..256u32,
        modulus in prop_oneof![1..9usize, 1..=1usize << 31],
    ) {
        check::<u64>(words, factor, bits, modulus);
        check::<u128>(words, factor, bits, modulus);
        check::<Wide>(words, factor, bits, modulus);
    }
}

#[test]
fn the_first_fold_adds_residues_whatever_low_bits_the_keys_share() {
    for offsets in [[0, 0], [0, 5], [4, 7], [3, 5], [16, 16]] {
        let [a, b] = offsets
            .map(|offset| Vec::from_iter(words(offset).take(20).map(|word| (word >> 8 << 4) + offset)));
        let fold = Moduli::new(&[&a, &b]).next(256);
        let adds = |x: u64, y| fold.residue(x + y) == (fold.residue(x) + fold.residue(y)) % 256;
        assert!(a.iter().all(|&x| b.iter().all(|&y| adds(x, y))), "{offsets:?}");
    }
}

#[test]
fn the_power_of_two_is_kept_unless_a_prime_folds_better() {
    let run = Run::new(Limits { memory: u64::MAX, terms: u64::MAX }, Tuning::default(), None);
    let best = |keys: &[u64]| Moduli::new(&[keys]).best(keys, 1 << 14, &run).unwrap();
    assert_eq!(best(&Vec::from_iter(words(1).take(8000))).modulus, 1 << 14);
    // Every row of this lattice has the same residues modulo the power of two.
    let lattice: Vec<_> =
        (0..8100).map(|cell| ((cell / 90 * 314_159_265) << 14) + cell % 90 * 271_828_183).collect();
    assert_eq!(std::collections::BTreeSet::from_iter(best(&lattice).residues(&lattice)).len(), lattice.len());
}

#[test]
fn the_stable_sort_is_the_standard_one() {
    for len in (0..70).chain([1000]) {
        let mut items = Vec::from_iter(words(len as u64).take(len).map(|word| word % 9).zip(0..));
        let mut expected = items.clone();
        expected.sort_by_key(|item| item.0);
        items.stable_sort_by_key(|item| item.0);
        assert_eq!(items, expected);
    }
}
