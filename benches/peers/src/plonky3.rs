//! Races our product over BabyBear against Plonky3's. This is a program of its own, because Plonky3 chooses its
//! vector code at compile time, and the flags for that should not touch the other races.

#[allow(dead_code, reason = "the other races use the rest")]
mod measure;
#[path = "../../workloads/mod.rs"]
mod workloads;

use p3_baby_bear::BabyBear;
use p3_dft::TwoAdicSubgroupDft;
use p3_field::{Field, PackedValue, PrimeCharacteristicRing, PrimeField64};
use p3_monty_31::dft::RecursiveDft;
use starshift::field::{Backend, Ntt};

use measure::{Outcome, SIZES, in_turns, least_and_median};

type Ours = Ntt<{ (15 << 27) + 1 }>;
type Packed = <BabyBear as Field>::Packing;

fn main() -> Outcome {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let lanes = Packed::WIDTH;
    if lanes == 1 {
        return Err("Plonky3 was compiled without its vector code: start this with `run plonky3`".into());
    }
    println!("Plonky3's time on {lanes} lanes over ours on {}", Backend::selected()?);
    println!("{:>14}{:>16}{:>16}", "", "by its trait", "by bare FFTs");
    let ratios = SIZES.map(race);
    let summaries = [0, 1].map(|way| least_and_median(ratios.iter().map(|ratios| ratios[way])));
    println!("{:>14}{:>16.2}{:>16.2}", "least", summaries[0].0, summaries[1].0);
    println!("{:>14}{:>16.2}{:>16.2}", "median", summaries[0].1, summaries[1].1);
    Ok(())
}

/// Plonky3 has no product of its own, so two are built on the transform that it vectorizes along one column. One
/// goes through its trait for transforms, which puts the values in order. The other calls the FFTs beneath.
fn race(size: usize) -> [f64; 2] {
    let [a, b] = [1, 2].map(|seed| workloads::elements::<Ours>(size, seed));
    let operands = [&a, &b].map(|ours| ours.iter().map(|x| BabyBear::from_u64(x.value())).collect());
    let len = (2 * size - 1).next_power_of_two();
    let (dft, roots) = (RecursiveDft::new(len), BabyBear::roots_of_unity_table(len));
    let inverses: Vec<_> = roots.iter().map(|row| p3_field::batch_multiplicative_inverse(row)).collect();
    let scale = BabyBear::from_usize(len).inverse();
    let forward = |mut values: Vec<_>| {
        BabyBear::forward_fft(&mut values, &roots);
        values
    };
    let backward = |mut values: Vec<_>| {
        BabyBear::backward_fft(&mut values, &inverses);
        Packed::pack_slice_mut(&mut values).iter_mut().for_each(|x| *x *= scale);
        values
    };
    let (mut by_trait, mut bare, mut got) = (Vec::new(), Vec::new(), Vec::new());
    let [first, second, ours] = in_turns([
        &mut || by_trait = product(&operands, |x| dft.dft(x), |x| dft.idft(x)),
        &mut || bare = product(&operands, forward, backward),
        &mut || got = starshift::poly::product(&a, &b),
    ]);
    assert!(
        by_trait == bare && got.iter().map(|x| x.value()).eq(bare.iter().map(BabyBear::as_canonical_u64))
    );
    println!("{size:>8} terms{:>16.2}{:>16.2}", first / ours, second / ours);
    [first / ours, second / ours]
}

fn product(
    operands: &[Vec<BabyBear>; 2],
    forward: impl Fn(Vec<BabyBear>) -> Vec<BabyBear>,
    backward: impl Fn(Vec<BabyBear>) -> Vec<BabyBear>,
) -> Vec<BabyBear> {
    let len = operands[0].len() + operands[1].len() - 1;
    let [mut values, other] = operands.each_ref().map(|operand| {
        let mut padded = BabyBear::zero_vec(len.next_power_of_two());
        padded[..operand.len()].copy_from_slice(operand);
        forward(padded)
    });
    Packed::pack_slice_mut(&mut values)
        .iter_mut()
        .zip(Packed::pack_slice(&other))
        .for_each(|(x, y)| *x *= *y);
    let mut product = backward(values);
    product.truncate(len);
    product
}
