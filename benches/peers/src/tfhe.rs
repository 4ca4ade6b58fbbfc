//! Races our products against ones built on `tfhe-ntt`, which has kernels for AVX-512 where FLINT has none.
//!
//! Its transforms are modulo X^n + 1, so the operands are padded to a power of two. Its plans are made beforehand, as our
//! tables are. It gets 32-bit operands for the small prime, while ours are words.

use starshift::field::{Backend, Ntt, Ntt63};
use starshift::poly;
use tfhe_ntt::{prime32, prime64};

use crate::measure::{Outcome, in_turns, least_and_median};
use crate::workloads::elements;

const SMALL_PRIME: u64 = 998_244_353;
const LARGE_PRIME: u64 = (63 << 44) + 1;

/// Powers of two, where padding costs the peer nothing, and sizes between them.
const SIZES: [usize; 12] =
    [128, 200, 512, 700, 2_048, 3_000, 8_192, 20_000, 65_536, 300_000, 700_000, 1 << 20];

/// The peer's time over ours at one size. Its two plans have the same methods, but no common trait.
macro_rules! ratio {
    ($plan:ty, $field:ty, $prime:expr, $size:expr) => {{
        let ([a, b], len) =
            ([1, 2].map(|seed| elements::<$field>($size, seed)), (2 * $size - 1).next_power_of_two());
        let plan = <$plan>::try_new(len, $prime as _).ok_or("the prime lacks the roots of unity")?;
        let operands = [&a, &b].map(|ours| Vec::from_iter(ours.iter().map(|x| x.value() as _)));
        let (mut want, mut got) = (Vec::new(), Vec::new());
        let [theirs, ours] = in_turns([
            &mut || {
                let [mut values, other] = operands.each_ref().map(|operand| {
                    let mut padded = vec![0; len];
                    padded[..$size].copy_from_slice(operand);
                    plan.fwd(&mut padded);
                    padded
                });
                plan.mul_assign_normalize(&mut values, &other);
                plan.inv(&mut values);
                want = values;
            },
            &mut || got = poly::product(&a, &b),
        ]);
        assert!(got.iter().zip(&want).all(|(ours, theirs)| ours.value() as u128 == u128::from(*theirs)));
        theirs / ours
    }};
}

pub fn race() -> Outcome {
    println!(
        "tfhe-ntt's time over ours on {}\n{:>14}{:>12}{:>12}",
        Backend::selected()?,
        "",
        SMALL_PRIME,
        "50-bit"
    );
    let mut rows = Vec::new();
    for size in SIZES {
        let row = [
            ratio!(prime32::Plan, Ntt<SMALL_PRIME>, SMALL_PRIME, size),
            ratio!(prime64::Plan, Ntt63, LARGE_PRIME, size),
        ];
        println!("{size:>8} terms{:>12.2}{:>12.2}", row[0], row[1]);
        rows.push(row);
    }
    let [small, large] = [0, 1].map(|prime| least_and_median(rows.iter().map(|row| row[prime])));
    println!(
        "{:>14}{:>12.2}{:>12.2}\n{:>14}{:>12.2}{:>12.2}",
        "least", small.0, large.0, "median", small.1, large.1
    );
    Ok(())
}
