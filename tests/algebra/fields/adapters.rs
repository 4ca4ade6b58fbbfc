//! Fields of other libraries: extensions and towers from arkworks, `ff`'s prime fields, and Plonky3's.

#[path = "../../../benches/workloads/bn254.rs"]
mod bn254;

use ark_ff::{Fp2, Fp2Config, Fp4, Fp4Config, Fp64, MontBackend, MontConfig, MontFp};
use p3_baby_bear::BabyBear;
use p3_field::extension::BinomialExtensionField;
use proptest::prelude::*;
use starshift::field::{Ark, ExtensionField, Ff, Field, Plonky3};
use starshift::{Family, Options, across_fields, convolution, field_laws, laws};

#[derive(MontConfig)]
#[modulus = "998244353"]
#[generator = "3"]
struct BaseConfig;
type Base = Fp64<MontBackend<BaseConfig, 1>>;

struct QuadraticConfig;
impl Fp2Config for QuadraticConfig {
    type Fp = Base;
    const NONRESIDUE: Base = MontFp!("3");
    const FROBENIUS_COEFF_FP2_C1: &[Base] = &[MontFp!("1"), MontFp!("-1")];
}

struct TowerConfig;
impl Fp4Config for TowerConfig {
    type Fp2Config = QuadraticConfig;
    const NONRESIDUE: Fp2<QuadraticConfig> = Fp2::new(MontFp!("0"), MontFp!("1"));
    const FROBENIUS_COEFF_FP4_C1: &[Base] =
        &[MontFp!("1"), MontFp!("911660635"), MontFp!("-1"), MontFp!("86583718")];
}
type Tower = Ark<Fp4<TowerConfig>>;

mod little_endian {
    #[derive(ff::PrimeField)]
    #[PrimeFieldModulus = "170141183460469231731687303715884105727"]
    #[PrimeFieldGenerator = "43"]
    #[PrimeFieldReprEndianness = "little"]
    pub(crate) struct LittleEndian([u64; 2]);
}

mod big_endian {
    #[derive(ff::PrimeField)]
    #[PrimeFieldModulus = "18446744069414584321"]
    #[PrimeFieldGenerator = "7"]
    #[PrimeFieldReprEndianness = "big"]
    pub(crate) struct BigEndian([u64; 2]);
}

type Quartic = Plonky3<BinomialExtensionField<BabyBear, 4>>;

/// Elements whose coordinates are all drawn freely.
fn by_coordinates<F: ExtensionField>() -> impl Strategy<Value = F> {
    prop::collection::vec(laws::elements(), F::degree())
        .prop_map(|coordinates| F::from_coordinates(&coordinates))
}

field_laws!(bn254_fq2, Ark<bn254::Fq2>, by_coordinates::<Ark<bn254::Fq2>>());
field_laws!(tower, Tower, by_coordinates::<Tower>());
field_laws!(ff_little_endian, Ff<little_endian::LittleEndian>);
field_laws!(ff_big_endian, Ff<big_endian::BigEndian>);
field_laws!(baby_bear, Plonky3<BabyBear>);
field_laws!(baby_bear_quartic, Quartic, by_coordinates::<Quartic>());

#[test]
fn coordinates_give_back_their_element() -> laws::Verdict {
    across_fields!(F in [Ark<bn254::Fq2>, Tower, Quartic], (x in by_coordinates::<F>()) => {
        let mut coordinates = vec![Field::from_u64(0); <F as ExtensionField>::degree()];
        x.to_coordinates(&mut coordinates);
        prop_assert_eq!(F::from_coordinates(&coordinates), x);
    })
}

#[test]
fn adapted_fields_form_a_family() {
    let family = Family::new("adapted")
        .with::<Plonky3<BabyBear>>()
        .with::<Tower>()
        .with::<Ff<little_endian::LittleEndian>>();
    let x: Vec<_> = (0..40).map(|index| (index * index * 1_000_003, (index - 17) << 70)).collect();
    let over = |family| convolution::convolve(&x, &x, &Options::new().family(family)).unwrap();
    assert_eq!(over(family), over(Family::ntt()));
}
