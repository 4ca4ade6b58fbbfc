//! Circuits of a user's own over the integers, and the driver's choice of fields.

use std::sync::Arc;

use starshift::circuit::{Builder, Circuit, LinearGate, Scalar, ScalarCircuit};
use starshift::convolution::VandermondeCircuit;
use starshift::crt::{Blueprint, Driver, Integers, Norms};
use starshift::field::ark::{Bn254Scalar, Goldilocks};
use starshift::field::{Field, Ntt, SmallPrime, TestField};
use starshift::poly::ProductTree;
use starshift::{BigInt, BigUint, Error, Family, Result};

fn families() -> [Family; 5] {
    let mine = Family::new("mine").with::<TestField>().with::<Ntt<998_244_353>>().with::<Bn254Scalar>();
    [Family::ntt(), Family::ark(), Family::cheng(), mine, Family::new("five").with::<SmallPrime<5>>()]
}

fn integers(values: &[i128]) -> Integers {
    values.iter().map(|&value| BigInt::from(value)).collect()
}

/// Running sums.
#[derive(Debug)]
struct Prefix;

impl<F: Field> LinearGate<F> for Prefix {
    fn input_len(&self) -> usize {
        2
    }
    fn output_len(&self) -> usize {
        2
    }
    fn apply(&self, x: &[F]) -> Vec<F> {
        vec![x[0].clone(), x[0].clone() + x[1].clone()]
    }
    fn apply_transposed(&self, y: &[F]) -> Vec<F> {
        vec![y[0].clone() + y[1].clone(), y[1].clone()]
    }
}

/// The outputs are (x₀ + 3 x₁) y, by a tree, and the running sums of x times y, by a gate of our own.
struct Bilinear;

impl Blueprint for Bilinear {
    fn build<F: Field>(&self) -> Result<impl Circuit<F>> {
        let mut builder = Builder::new();
        let (x, y) = (builder.input(2), builder.input(1));
        let tree = Arc::new(ProductTree::new(&[1, 3].map(F::from_u64)));
        let power_sums = builder.power_sums(x, &tree, 2)?;
        let second = builder.gather(power_sums, &[1])?;
        let sums = builder.linear(x, Prefix)?;
        let outputs = [builder.mul(second, y)?, builder.convolve(sums, y)?];
        builder.finish(&outputs)
    }

    fn bound(&self, inputs: &[Norms]) -> BigUint {
        &inputs[0].total * &inputs[1].total * 3u8
    }

    fn is_multilinear(&self) -> bool {
        true
    }
}

#[test]
fn a_circuit_and_its_derivatives_are_exact_over_every_family() {
    let ([x0, x1], y, [u, v0, v1]) = ([-(1 << 40) - 5, 77], (1 << 70) + 1, [-9, 2, 1000]);
    let (x, y_vector, weights) = (integers(&[x0, x1]), integers(&[y]), [integers(&[u]), integers(&[v0, v1])]);
    let mut served = Vec::new();
    for family in families() {
        let mut driver = Driver::new(Bilinear, &family);
        let outputs = match driver.evaluate(&[&x, &y_vector]) {
            Ok(outputs) => outputs,
            Err(error) => {
                // The bound is 3 even for single entries of 1, which five residues cannot hold with their signs.
                assert!(error.to_string().contains("five is too small"), "{error}");
                continue;
            }
        };
        assert_eq!(outputs, [integers(&[(x0 + 3 * x1) * y]), integers(&[x0 * y, (x0 + x1) * y])]);
        let by_x = integers(&[(u + v0 + v1) * y, (3 * u + v1) * y]);
        let by_y = integers(&[u * (x0 + 3 * x1) + v0 * x0 + v1 * (x0 + x1)]);
        assert_eq!(driver.gradient(&[0, 1], &[&x, &y_vector], &weights.each_ref()), Ok(vec![by_x, by_y]));
        served.push(family.name().to_owned());
    }
    assert_eq!(served, ["ntt", "ark", "cheng", "mine"]);
}

/// (x³ - y³) / (x - y), which is no multilinear function.
struct Quotient;

impl Blueprint for Quotient {
    fn build<F: Field>(&self) -> Result<impl Circuit<F>> {
        ScalarCircuit::build(2, |x: &[Scalar<F>]| vec![(x[0].pow(3) - x[1].pow(3)) / (&x[0] - &x[1])])
    }

    fn bound(&self, inputs: &[Norms]) -> BigUint {
        (&inputs[0].largest + &inputs[1].largest).pow(2)
    }
}

#[test]
fn a_field_in_which_the_divisor_vanishes_is_passed_over() {
    let cheng = Family::cheng();
    let mut driver = Driver::new(Quotient, &cheng);
    let inputs = [integers(&[25]), integers(&[2])];
    assert_eq!(driver.evaluate(&inputs.each_ref()), Ok(vec![integers(&[625 + 50 + 4])]));
    assert_eq!(driver.gradient(&[1], &inputs.each_ref(), &[&integers(&[1])]), Ok(vec![integers(&[29])]));
    assert_eq!(driver.evaluate(&[&inputs[0], &inputs[0]]), Err(Error::DivisionByZero));
}

#[test]
fn results_beyond_a_finite_family_take_the_reserves_and_are_then_refused() {
    let ark = Family::ark();
    let mut driver = Driver::new(Quotient, &ark);
    let [large, huge, zero] =
        [BigInt::from(1) << 200, BigInt::from(1) << 300, BigInt::ZERO].map(|x| Integers::from_iter([x]));
    assert_eq!(driver.evaluate(&[&large, &zero]).unwrap()[0].get(0), Some(BigInt::from(1) << 400));
    assert!(driver.to_string().ends_with("BN254 scalar field, BLS12-381 scalar field]"), "{driver}");
    assert_eq!(
        driver.evaluate(&[&huge, &zero]).unwrap_err().to_string(),
        "the family ark is too small for results of 601 bits"
    );
}

/// The paper's circuit on two sums whose nodes collide modulo 7 and 13.
struct Colliding;

impl Blueprint for Colliding {
    fn build<F: Field>(&self) -> Result<impl Circuit<F>> {
        VandermondeCircuit::new(&[0, 12], &[0], &[0, 12])
    }

    fn bound(&self, inputs: &[Norms]) -> BigUint {
        inputs[0].product_bound(&inputs[1])
    }
}

#[test]
fn after_a_collision_fields_of_proven_order_go_first() {
    let describe = |family: Family| {
        let mut driver = Driver::new(Colliding, &family);
        let outputs = driver.evaluate(&[&integers(&[2, -3]), &integers(&[5])])?;
        assert_eq!(outputs, [integers(&[10, -15])]);
        Ok(driver.to_string())
    };
    let seven = || Family::new("f").with::<SmallPrime<7>>();
    // `TestField` would do, but proves no order.
    let members = seven().with::<TestField>().with::<Goldilocks>();
    assert_eq!(describe(members), Ok("over f [Goldilocks], after a collision in F(7)".into()));
    let reserves = seven().with_reserve::<TestField>().with_reserve::<Goldilocks>();
    assert_eq!(
        (reserves.members(), reserves.reserves()),
        (vec!["F(7)".into()], vec!["F(1000003)".into(), "Goldilocks".into()])
    );
    assert_eq!(describe(reserves), Ok("over f [Goldilocks], after a collision in F(7)".into()));
    let refusal = describe(seven().with::<SmallPrime<13>>().with_reserve::<TestField>());
    assert_eq!(refusal, Err(Error::field_too_small("the family f".into(), 13u8.into())));
}

#[test]
fn chengs_fields_are_picked_from_the_span_and_the_size_of_the_values() {
    let explain = |x: &[(i128, BigInt)]| {
        struct Plain(Vec<i128>);
        impl Blueprint for Plain {
            fn build<F: Field>(&self) -> Result<impl Circuit<F>> {
                VandermondeCircuit::new(&self.0, &[0], &self.0)
            }

            fn bound(&self, inputs: &[Norms]) -> BigUint {
                inputs[0].product_bound(&inputs[1])
            }
        }
        let (cheng, (indices, values)) = (Family::cheng(), x.iter().cloned().unzip::<_, _, _, Vec<_>>());
        let (mut driver, values) = (Driver::new(Plain(indices), &cheng), Integers::from_iter(values));
        assert_eq!(driver.evaluate(&[&values, &integers(&[1])]), Ok(vec![values]));
        driver.to_string()
    };
    // Every element of the first field has an order that divides this step, which takes 100 bits.
    let step = 23i128.pow(22) - 1;
    let colliding = [(0, BigInt::from(70)), (step, BigInt::from(-3))];
    assert_eq!(explain(&colliding), "over cheng [F(101^100), F(103^102)], after a collision in F(23^22)");
    let large = [(0, BigInt::from(1) << 25), (5, BigInt::from(-3))];
    assert_eq!(explain(&large), "over cheng [F(23^22), F(29^28), F(31^30), F(37^36), F(41^40), F(43^42)]");

    // The whole convolution takes the same way.
    let options = starshift::Options::new().family(Family::cheng());
    let square = starshift::convolution::convolve(&colliding, &colliding, &options);
    assert_eq!(square, Ok(vec![(0, 4900.into()), (step, (-420).into()), (2 * step, 9.into())]));
}

#[test]
fn requests_that_do_not_suit_the_circuit_are_named() {
    let ntt = Family::ntt();
    let (mut driver, one) = (Driver::new(Quotient, &ntt), &integers(&[1]));
    let cause = |result: Result<Vec<Integers>>| result.unwrap_err().to_string();
    assert_eq!(cause(driver.evaluate(&[one])), "the circuit has 2 inputs, not 1");
    assert_eq!(
        cause(driver.evaluate(&[one, &integers(&[1, 2])])),
        "input 1 of the circuit has 1 entries, not 2"
    );
    assert!(cause(driver.gradient(&[2], &[one, one], &[one])).contains("only 2 inputs"));
    assert_eq!(
        cause(driver.gradient(&[0], &[one, one], &[])),
        "0 vectors of weights were given for 1 outputs"
    );
    assert_eq!(
        cause(Driver::new(Quotient, &Family::new("none")).evaluate(&[one, one])),
        "the family none has no fields"
    );
}
