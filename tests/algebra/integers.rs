//! Dense and sparse products over the integers, at every width.

use starshift::convolution::{convolve, convolve_at};
use starshift::prelude::*;

use crate::{Dice, schoolbook};

#[test]
fn dense_products_at_the_borders_of_words_and_primes() {
    let (mut dice, widths) =
        (Dice(1), [0, 1, 20, 21, 22, 45, 46, 63, 64, 65, 71, 96, 127, 128, 129, 192, 256, 257, 700, 3000]);
    for (bits, other_bits) in
        widths.into_iter().flat_map(|bits| [bits, 1, 64, 300].map(|other| (bits, other)))
    {
        for (len, other_len) in [(1, 1), (3, 200), (64, 64), (130, 97)] {
            let full = |bits, sign: i8, len| vec![((BigInt::one() << bits) - 1) * sign; len];
            let random = [(bits, len), (other_bits, other_len)]
                .map(|(bits, len)| Vec::from_iter((0..len).map(|_| dice.integer(bits))));
            let least = vec![-(BigInt::one() << bits); len];
            for [a, b] in [
                random,
                [full(bits, 1, len), full(other_bits, -1, other_len)],
                [least, full(other_bits, -1, other_len)],
            ] {
                let product = Integers::from_iter(a.clone()).convolve(&b.iter().cloned().collect());
                assert!(
                    product.unwrap().iter().eq(schoolbook(&a, &b, len + other_len - 1)),
                    "{bits} {other_bits} {len}"
                );
            }
        }
    }
    assert_eq!(Integers::from(vec![1]).convolve(&Integers::default()), Ok(Integers::default()));
    let [a, b] = [200_000, 150_001].map(|bits| dice.integer(bits));
    assert_eq!(
        Integers::from_iter([a.clone()]).convolve(&Integers::from_iter([b.clone()])).unwrap().get(0),
        Some(a * b)
    );
}

#[test]
fn wide_values_on_a_lattice_with_every_engine() {
    let mut dice = Dice(2);
    for (bits, step) in [(40, 1 << 70), (150, 1 << 70), (900, 1 << 70), (900, 8)] {
        let x = Vec::from_iter((0..64i128).map(|cell| (cell / 8 * step + cell % 8, dice.integer(bits))));
        let mut expected = std::collections::BTreeMap::<_, BigInt>::new();
        x.iter().for_each(|(i, a)| x.iter().for_each(|(j, b)| *expected.entry(i + j).or_default() += a * b));
        let (indices, values): (Vec<_>, Vec<_>) = expected.clone().into_iter().unzip();
        for engine in [Engine::Auto, Engine::Direct, Engine::Folded, Engine::Scaling] {
            let options = Options::new().engine(engine);
            assert_eq!(convolve(&x, &x, &options), Ok(Vec::from_iter(expected.clone())));
            assert_eq!(convolve_at(&x, &x, &indices, &options).as_ref(), Ok(&values));
        }
    }
}
