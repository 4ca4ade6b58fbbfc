//! The CRT driver without a ceiling: drawn primes, derived bounds, the guard, and fractions.

use std::sync::Arc;

use starshift::circuit::{Scalar, ScalarCircuit};
use starshift::field::{Direction, Scope, SmallPrime, Transform};
use starshift::poly::ProductTree;
use starshift::{BigRational, Error, Result, prelude::*};

use crate::{Dice, cause, schoolbook};

#[derive(Clone, Copy)]
enum Formula {
    Product,
    /// x y / y.
    TimesOver,
    Quotient,
    /// ad - bc.
    Minor,
    /// x + 1, after squaring x - x + 1 a hundred times.
    Cancelling,
    /// x y, by way of a transform, which the rationals lack.
    Transformed,
    /// x times a constant that another thread makes, which may enter the scope.
    Threaded {
        enters: bool,
    },
}

/// A formula in some integers, the bits of its claimed bound, and whether it claims to be multilinear.
struct Claim(Formula, usize, Option<u32>, bool);

impl Blueprint for Claim {
    fn build<F: Field>(&self) -> Result<impl Circuit<F>> {
        let mut constant = F::one();
        match self.0 {
            Formula::Transformed => {
                F::transform(&mut [F::one(), F::one()], Transform::cyclic(2, Direction::Forward))?
            }
            Formula::Threaded { enters } => {
                let (scope, make) = (Scope::current(), || F::from_u64(3));
                constant = std::thread::scope(|threads| {
                    threads.spawn(|| if enters { scope.enter(make) } else { make() }).join().unwrap()
                });
            }
            _ => {}
        }
        ScalarCircuit::build(self.1, |x| {
            vec![match self.0 {
                Formula::TimesOver => &x[0] * &x[1] / &x[1],
                Formula::Quotient => &x[0] / &x[1],
                Formula::Minor => &x[0] * &x[3] - &x[1] * &x[2],
                Formula::Cancelling => {
                    (0..100).fold(x[0].clone() - &x[0] + Scalar::one(), |y, _| &y * &y) + &x[0]
                }
                _ => x.iter().product::<Scalar<F>>() * Scalar::constant(constant),
            }]
        })
    }

    fn bound(&self, inputs: &[Norms]) -> BigUint {
        match self {
            Self(Formula::Minor, _, _, true) => {
                &inputs[0].total * &inputs[3].total + &inputs[1].total * &inputs[2].total
            }
            _ => self.2.map_or(BigUint::ZERO, |bits| BigUint::one() << bits),
        }
    }

    fn is_multilinear(&self) -> bool {
        self.3
    }
}

fn vectors(inputs: &[BigInt]) -> Vec<Integers> {
    inputs.iter().map(|input| Integers::from_iter([input.clone()])).collect()
}

/// The value, and whether the rationals gave it.
fn over(family: &Family, claim: Claim, inputs: &[BigInt]) -> Result<(BigInt, bool)> {
    let mut driver = Driver::new(claim, family);
    let value = driver.evaluate(&Vec::from_iter(&vectors(inputs)))?[0].iter().sum();
    Ok((value, driver.to_string().contains("rationals")))
}

fn value(formula: Formula, bits: Option<u32>, inputs: &[BigInt]) -> Result<(BigInt, bool)> {
    over(&Family::ntt(), Claim(formula, inputs.len(), bits, false), inputs)
}

fn two_to(exponent: u32) -> BigInt {
    BigInt::one() << exponent
}

#[test]
fn primes_are_drawn_for_results_of_any_size() {
    let (mut dice, ntt) = (Dice(1), Family::ntt());
    for claimed in [None, Some(12 * 400)] {
        let mut driver = Driver::new(Claim(Formula::Product, 12, claimed, false), &ntt);
        // The second call needs fewer primes than are kept, and the third as many as the first.
        for bits in [400, 20, 400] {
            let inputs = Vec::from_iter((0..12).map(|_| dice.integer(bits)));
            let (product, given) = (inputs.iter().product::<BigInt>(), vectors(&inputs));
            assert_eq!(driver.evaluate(&Vec::from_iter(&given)), Ok(vectors(std::slice::from_ref(&product))));
            let derivatives = driver.gradient(&[3, 7], &Vec::from_iter(&given), &[&vec![-2].into()]);
            assert_eq!(derivatives, Ok(vectors(&[3, 7].map(|by| &product / &inputs[by] * -2))));
        }
        assert!(driver.to_string().ends_with("further primes"), "{driver}");
    }
    let wide = [dice.integer(20_000), dice.integer(20_000)];
    let ark = Family::ark().with_further_primes();
    assert_eq!(over(&ark, Claim(Formula::Product, 2, None, false), &wide), Ok((&wide[0] * &wide[1], false)));
}

#[test]
fn a_divisor_is_zero_only_if_it_is_over_the_integers() {
    let members: BigInt =
        [(63, 44), (247, 42), (207, 42)].map(|(factor, bits)| two_to(bits) * factor + 1).iter().product();
    assert_eq!(
        value(Formula::TimesOver, Some(120), &[two_to(120), members.clone()]),
        Ok((two_to(120), false))
    );
    // This is a multiple of the first primes that are drawn, too.
    let drawn: BigInt = (1..400).map(|steps| two_to(50) - two_to(32) * steps + 1).product();
    assert_eq!(
        value(Formula::TimesOver, Some(120), &[two_to(120), members * drawn]),
        Ok((two_to(120), true))
    );
    for bits in [None, Some(9), Some(9000)] {
        assert_eq!(value(Formula::TimesOver, bits, &[1.into(), 0.into()]), Err(Error::DivisionByZero));
    }
    let goldilocks = BigInt::from(Goldilocks::characteristic());
    assert_eq!(
        over(&Family::ark(), Claim(Formula::TimesOver, 2, Some(300), false), &[two_to(300), goldilocks]),
        Ok((two_to(300), false))
    );
}

#[test]
fn a_false_claim_gives_the_right_value_or_names_its_cause() {
    let [first, factor] = [two_to(44) * 63 + 1, two_to(30) + 1u8];
    assert_eq!(
        value(Formula::Product, Some(31), &[factor.clone(), factor.clone()]),
        Ok((factor.pow(2), true))
    );
    // The residue is within the bound, so only the guard's field tells.
    assert_eq!(value(Formula::Product, Some(31), &[first.clone(), 5.into()]), Ok((&first * 5, true)));
    assert!(
        cause(value(Formula::Transformed, Some(31), &[first, 5.into()]))
            .contains("within the blueprint's bound of 32 bits")
    );
    assert!(cause(value(Formula::Transformed, None, &[factor])).contains("needs a `bound`"));
    for bits in [None, Some(0), Some(500)] {
        assert_eq!(
            cause(value(Formula::Quotient, bits, &[1.into(), 2.into()])),
            "entry 0 of result 0 is 1/2, not an integer: use `evaluate_rational`"
        );
    }
    let (matrix, small) =
        ([two_to(30), 3.into(), 5.into(), two_to(30)], Family::new("small").with::<SmallPrime<65_537>>());
    assert_eq!(over(&small, Claim(Formula::Minor, 4, None, true), &matrix), Ok((two_to(60) - 15, true)));
    assert_eq!(
        over(&Family::ntt(), Claim(Formula::Minor, 4, None, true), &matrix),
        Ok((two_to(60) - 15, false))
    );
}

#[test]
fn without_a_bound_from_the_gates_the_rationals_compute() {
    assert_eq!(value(Formula::TimesOver, None, &[two_to(900), 7.into()]), Ok((two_to(900), true)));
    assert_eq!(value(Formula::Cancelling, None, &[9.into()]), Ok((10.into(), true)));
}

#[test]
fn fractions_and_their_gradients() {
    let (mut dice, ntt) = (Dice(2), Family::ntt());
    let [x, y] = [300, 280].map(|bits| dice.integer(bits));
    let given = vectors(&[x.clone(), y.clone()]);
    for (bits, is_exact) in [(Some(600), false), (Some(100), true), (None, true)] {
        let mut driver = Driver::new(Claim(Formula::Quotient, 2, bits, false), &ntt);
        assert_eq!(
            driver.evaluate_rational(&Vec::from_iter(&given)),
            Ok(vec![vec![BigRational::new(x.clone(), y.clone())]])
        );
        let expected = [BigRational::new(3.into(), y.clone()), BigRational::new(&x * -3, &y * &y)]
            .map(|entry| vec![entry]);
        assert_eq!(
            driver.gradient_rational(&[0, 1], &Vec::from_iter(&given), &[&vec![3].into()]),
            Ok(expected.into())
        );
        assert_eq!(driver.to_string().contains("rationals"), is_exact);
    }
    let product =
        Driver::new(Claim(Formula::Product, 2, None, false), &ntt).evaluate_rational(&Vec::from_iter(&given));
    assert_eq!(product, Ok(vec![vec![(x * y).into()]]));
}

#[test]
fn a_blueprints_own_threads_enter_its_scope_or_get_an_error() {
    for (family, bits) in [(Family::ntt(), 500), (Family::ark(), 200), (Family::cheng(), 20)] {
        let run = |enters| {
            over(&family, Claim(Formula::Threaded { enters }, 1, Some(bits + 2), false), &[two_to(bits)])
        };
        assert_eq!(run(true), Ok((two_to(bits) * 3, false)));
        assert!(cause(run(false)).contains("Scope::current()"));
    }
}

/// The permanent of a square matrix of this size, by Ryser's formula. Each row is an input, in which it is linear.
struct Permanent(usize);

impl Blueprint for Permanent {
    fn build<F: Field>(&self) -> Result<impl Circuit<F>> {
        let (size, subsets) = (self.0, 1usize << self.0);
        let members = (0..subsets)
            .flat_map(|subset| (0..size).map(move |column| (subset, column)))
            .filter(|(subset, column)| subset >> column & 1 == 1);
        let (places, columns): (Vec<_>, Vec<_>) = members.unzip();
        let signs = (0..subsets).map(|subset| (-F::one()).pow(size as u64 - u64::from(subset.count_ones())));
        let mut builder = Builder::new();
        let mut terms = builder.constant(&Vec::from_iter(signs));
        for _ in 0..size {
            let row = builder.input(size);
            let entries = builder.gather(row, &columns)?;
            let sums = builder.scatter(entries, &places, subsets)?;
            terms = builder.mul(terms, sums)?;
        }
        let total = builder.scatter(terms, &vec![0; subsets], 1)?;
        builder.finish(&[total])
    }

    fn is_multilinear(&self) -> bool {
        true
    }
}

#[test]
fn many_multilinear_inputs_are_not_split_into_digits() {
    // Every term of the permanent of the matrix (u_i v_j) is the product of all the u_i and v_j.
    let mut dice = Dice(3);
    let [u, v] = [(); 2].map(|()| Vec::from_iter((0..10).map(|_| dice.integer(32))));
    let rows = Vec::from_iter(u.iter().map(|u| Integers::from_iter(v.iter().map(|v| u * v))));
    let permanent = u.iter().chain(&v).product::<BigInt>() * (1..=10).product::<u32>();
    let family = Family::ntt();
    let mut driver = Driver::new(Permanent(10), &family);
    let bits = permanent.bits() as usize;
    assert_eq!(driver.evaluate(&Vec::from_iter(&rows)), Ok(vectors(&[permanent])));
    // Digits would get by with a few primes of 50 bits, at the price of exponentially many evaluations.
    assert!(50 * driver.to_string().matches("F(").count() > bits, "{driver}");
}

/// Every linear gate in a row, with constants of one sign so that the bound is nearly reached, and then a square.
struct Chain;

impl Blueprint for Chain {
    fn build<F: Field>(&self) -> Result<impl Circuit<F>> {
        let (mut builder, counts) = (Builder::new(), Vec::from_iter((1..=100).map(F::from_u64)));
        let x = builder.input(100);
        let scaled = builder.scale(x, &counts)?;
        let product = builder.multiply(scaled, &counts, 150)?;
        let wrapped = builder.wrap(product, 3)?;
        let sums = builder.power_sums(wrapped, &Arc::new(ProductTree::new(&counts[..3])), 4)?;
        let repeated = builder.gather(sums, &[3; 100])?;
        let square = builder.convolve(repeated, x)?;
        builder.finish(&[square])
    }
}

#[test]
fn the_derived_bound_holds_for_vector_gates() {
    let counts = Vec::from_iter((1..=100).map(BigInt::from));
    // Over primes of five bits, a bound that is a little too small gives a wrong result.
    for (family, bits) in [(Family::cheng(), 3), (Family::ntt(), 1), (Family::ntt(), 700)] {
        let x = vec![two_to(bits) - 1; 100];
        let product =
            schoolbook(&Vec::from_iter(x.iter().zip(&counts).map(|(x, count)| x * count)), &counts, 150);
        let sum: BigInt =
            product.iter().zip([1, 8, 27].into_iter().cycle()).map(|(entry, cube)| entry * cube).sum();
        let mut driver = Driver::new(Chain, &family);
        assert!(driver.evaluate(&[&x.iter().cloned().collect()]).unwrap()[0].iter().eq(schoolbook(
            &vec![sum; 100],
            &x,
            199
        )));
        assert!(!driver.to_string().contains("rationals"));
    }
}
