//! Key arithmetic against big integers.

use proptest::prelude::*;

use crate::BigUint;
use crate::index::key::{Key, Wide};
use crate::index::moduli::Fold;
use crate::testing::seeded;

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
