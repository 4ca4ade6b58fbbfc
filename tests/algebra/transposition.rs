//! Transposes of linear circuits.

use std::sync::Arc;

use starshift::circuit::{Scalar, ScalarCircuit};
use starshift::poly::ProductTree;
use starshift::prelude::*;

use crate::{Dice, cause, over_fields};

#[test]
fn a_transpose_moves_across_the_inner_product() {
    fn check<F: Field>() {
        let (mut dice, mut builder) = (Dice(1), Builder::<F>::new());
        let (x, y, _unused) = (builder.input(40), builder.input(90), builder.input(2));
        let [factor, ones] = [dice.elements(51), vec![F::one(); 90]].map(|values| builder.constant(&values));
        let product = builder.convolve(x, factor).unwrap();
        let difference = builder.sub(product, y).unwrap();
        let quotient = builder.div(difference, ones).unwrap();
        let sums = builder.power_sums(x, &Arc::new(ProductTree::new(&dice.elements(40))), 70).unwrap();
        let circuit = builder.finish(&[quotient, sums, y]).unwrap();
        let transposed = circuit.transpose().unwrap();
        assert_eq!([transposed.input_lengths(), transposed.output_lengths()], [[90, 70, 90], [40, 90, 2]]);

        let (inputs, weights) =
            ([40, 90, 2].map(|len| dice.elements(len)), [90, 70, 90].map(|len| dice.elements(len)));
        let apply = |circuit: &starshift::circuit::Graph<F>, at: &[Vec<F>; 3]| {
            circuit.evaluate(&at.each_ref().map(Vec::as_slice)).unwrap().concat()
        };
        assert_eq!(
            F::dot(&apply(&circuit, &inputs), &weights.concat()),
            F::dot(&inputs.concat(), &apply(&transposed, &weights))
        );
        assert_eq!(apply(&transposed.transpose().unwrap(), &inputs), apply(&circuit, &inputs));
    }
    over_fields!(check);
}

#[test]
fn a_circuit_that_is_not_linear_is_refused() {
    type X = Scalar<Ntt63>;
    let transpose =
        |formula: fn(&[X]) -> X| ScalarCircuit::build(2, |x| vec![formula(x)]).unwrap().transpose();
    assert!(cause(transpose(|x| &x[0] * &x[1])).contains("multiplies two values"));
    assert!(cause(transpose(|x| X::from(2) / &x[1])).contains("divides by"));
    assert!(cause(transpose(|x| &x[0] + X::one())).contains("output 0 is not zero"));
    assert!(cause(transpose(|_| X::one())).contains("output 0 is not zero"));
    let cancelling = transpose(|x| (&x[0] + X::one()) * X::from(3) - (&x[1] + X::from(3))).unwrap();
    assert_eq!(cancelling.evaluate(&[&[Ntt63::one()]]), Ok(vec![vec![Ntt63::from(3)], vec![-Ntt63::one()]]));
}
