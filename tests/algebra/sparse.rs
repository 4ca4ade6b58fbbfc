//! Sparse polynomials in many variables.

use std::collections::BTreeMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex};

use starshift::sparse::{Coefficient, SparsePolynomial};
use starshift::{Error, Monitor, Stage, prelude::*};

use crate::{Dice, cause, over_fields};

type Terms<C> = BTreeMap<Vec<BigInt>, C>;

/// The modulus by which wide keys are first reduced.
const FIRST_MODULUS: i64 = 0x09E3_779B_97F4_A7C1;

fn added<C: Coefficient>(terms: impl IntoIterator<Item = (Vec<BigInt>, C)>) -> Terms<C> {
    let mut sums = Terms::new();
    for (exponents, value) in terms {
        let sum = sums.entry(exponents).or_insert_with(C::zero);
        *sum = sum.clone() + value;
    }
    sums.retain(|_, sum| !sum.is_zero());
    sums
}

fn terms_of<C: Coefficient>(f: &SparsePolynomial<C>) -> Vec<(Vec<BigInt>, C)> {
    f.terms().map(|(exponents, value)| (exponents, value.clone())).collect()
}

/// The variables and the step of the exponents make keys of one word, two and many. The last defeats the first modulus.
fn agrees_with_maps<C: Coefficient>(value: &mut dyn FnMut(&mut Dice) -> C, engines: &[Engine]) {
    let (mut dice, one) = (Dice(3), BigInt::one());
    let shapes = [
        (0, one.clone(), 3),
        (1, one.clone(), 0),
        (3, one.clone(), 90),
        (2, &one << 45, 30),
        (70, one.clone(), 12),
        (2, &one << 200, 25),
        (1, (&one << 90) * FIRST_MODULUS, 6),
    ];
    for (variables, step, count) in shapes {
        let mut term = |_| {
            (
                Vec::from_iter((0..variables).map(|_| &step * (dice.below(9) as i32 - 2) + dice.below(2))),
                value(&mut dice),
            )
        };
        let [x, y] = [count, count / 2 + 1].map(|count| Vec::from_iter((0..count).map(&mut term)));
        let [f, g] = [&x, &y].map(|terms| SparsePolynomial::from_terms(terms.clone()));
        let sum = |a: &[BigInt], b: &[BigInt]| Vec::from_iter(a.iter().zip(b).map(|(a, b)| a + b));
        let product =
            added(x.iter().flat_map(|(a, u)| y.iter().map(|(b, v)| (sum(a, b), u.clone() * v.clone()))));
        assert_eq!(terms_of(&(&f + &g)), Vec::from_iter(added(x.iter().chain(&y).cloned())));
        assert!(
            (&f - &g + &g == f) && (f.clone() - &f).is_zero() && f != &f + SparsePolynomial::variable(99)
        );

        let wanted = Vec::from_iter(
            product
                .keys()
                .chain(x.iter().map(|term| &term.0))
                .step_by(3)
                .cloned()
                .chain([vec![one.clone(); variables + 1]]),
        );
        let entries =
            Vec::from_iter(wanted.iter().map(|row| product.get(row).cloned().unwrap_or_else(C::zero)));
        for &engine in engines {
            let options = Options::new().engine(engine);
            let found = f.multiply(&g, &options).unwrap();
            assert_eq!(terms_of(&found), Vec::from_iter(product.clone()), "{variables} {engine:?}");
            assert_eq!(f.coefficients_of_product(&g, wanted.clone(), &options).as_ref(), Ok(&entries));
            assert_eq!(Vec::from_iter(wanted.iter().map(|row| found.coefficient(row.clone()))), entries);
        }
        assert_eq!(g.pow(3, &Options::new()), Ok(&g * &g * &g));
    }
}

#[test]
fn products_over_the_integers() {
    for bits in [2, 63, 300] {
        agrees_with_maps(&mut |dice| dice.integer(bits), &[Engine::Auto, Engine::Direct, Engine::Folded]);
    }
    agrees_with_maps(&mut |dice| dice.integer(9), &[Engine::Scaling]);
}

#[test]
fn products_over_fields() {
    fn check<F: Field>() {
        agrees_with_maps::<F>(
            &mut |dice| dice.elements(1).remove(0),
            &[Engine::Auto, Engine::Direct, Engine::Folded],
        );
    }
    over_fields!(check);
}

#[derive(Default)]
struct Log(Mutex<Vec<Stage>>);

impl Monitor for Log {
    fn stage(&self, stage: &Stage) {
        self.0.lock().unwrap().push(stage.clone());
    }
}

/// (1 + the sum of the variables)^`power`, whose terms lie in runs.
fn simplex<C: Coefficient>(variables: usize, power: u64) -> SparsePolynomial<C> {
    let sum: SparsePolynomial<C> =
        (0..variables).map(SparsePolynomial::variable).chain([C::one().into()]).sum();
    sum.pow(power, &Options::new().engine(Engine::Direct)).unwrap()
}

#[test]
fn repetitive_products_take_the_algebra() {
    fn check<C: Coefficient>(variables: usize, power: u64, stage: &str) {
        let (f, log) = (simplex::<C>(variables, power), Arc::new(Log::default()));
        assert!(f.multiply(&f, &Options::new().monitor(log.clone())) == Ok(simplex(variables, 2 * power)));
        assert!(log.0.lock().unwrap().iter().any(|seen| seen.detail.contains(stage)), "{:?}", log.0);
    }
    check::<BigInt>(4, 14, "peeling circuit");
    check::<BigInt>(2, 40, "a dense product");
    check::<Ntt63>(4, 14, "moduli");
}

#[test]
fn truncated_products_skip_most_of_the_work() {
    let (f, options) = (simplex::<BigInt>(3, 12), Options::new());
    let laurent = &f * SparsePolynomial::from_terms([([-5, 0, 1], BigInt::from(-2))]);
    for (g, degree) in [(&f, -1), (&f, 0), (&f, 1), (&f, 12), (&f, 17), (&f, 25), (&laurent, 9)] {
        let below =
            terms_of(&(&f * g)).into_iter().filter(|(row, _)| row.iter().sum::<BigInt>() < degree.into());
        assert_eq!(f.truncated_product(g, degree, &options), Ok(SparsePolynomial::from_terms(below)));
    }
    // The whole product has 2,925 terms.
    assert!(f.multiply(&f, &options.clone().max_terms(1000)).is_err());
    assert_eq!(
        f.truncated_product(&f, 13, &options.max_terms(1000)).map(|product| product.degree()),
        Ok(Some(12.into()))
    );
}

#[test]
fn values_and_their_refusals() {
    let f = SparsePolynomial::from_terms([
        (vec![3, -1], 2.into()),
        (vec![0, 0, 1 << 50], BigInt::from(-1)),
        (vec![], 1.into()),
        (vec![0i64], 4.into()),
    ]);
    let at = |point: &[i64]| f.evaluate(&Vec::from_iter(point.iter().copied().map(BigInt::from)));
    assert_eq!(
        (f.to_string(), at(&[10, -1, -1])),
        (format!("2*x0^3*x1^-1 - x2^{} + 5", 1u64 << 50), Ok((-1996).into()))
    );
    assert_eq!(at(&[1, 0, 1]), Err(Error::DivisionByZero));
    assert!(
        cause(at(&[1, 2, 1])).contains("no integer")
            && cause(at(&[1, 1, 2])).contains("too large")
            && cause(at(&[1, 1])).contains("x2")
    );
    assert!(cause(f.pow(u64::MAX, &Options::new())).contains("too large"));
    let point = [2, 4, 3].map(Ntt63::from);
    assert_eq!(f.map(Ntt63::from_integer).evaluate(&point), Ok(Ntt63::from(9) - point[2].pow(1 << 50)));
    assert_eq!(SparsePolynomial::from_matrix(3, &f.exponents(), f.coefficients().to_vec()).as_ref(), Ok(&f));
    assert!(
        cause(SparsePolynomial::from_matrix(2, &f.exponents(), f.coefficients().to_vec()))
            .contains("9 exponents")
    );
}

fn recovers<F: Field + Eq + Hash>(degrees: &[u64], terms: usize) {
    let mut dice = Dice(terms as u64);
    let mut rows = Vec::from_iter(
        (2..terms).map(|_| Vec::from_iter(degrees.iter().map(|degree| dice.word() % (degree + 1)))),
    );
    rows.extend([vec![0; degrees.len()], degrees.to_vec()]);
    let hidden = SparsePolynomial::from_terms(rows.into_iter().zip(dice.elements::<F>(terms)));
    let find = |most| {
        SparsePolynomial::interpolate(|point| hidden.evaluate(point).unwrap(), degrees.iter().copied(), most)
    };
    assert_eq!([find(terms), find(terms + 3)], [Ok(hidden.clone()), Ok(hidden.clone())], "{}", F::name());
    assert!(hidden.is_zero() || cause(find(hidden.terms().len() - 1)).contains("more than"));
}

#[test]
fn interpolation_takes_real_logarithms() {
    recovers::<Ntt63>(&[99_999; 3], 40);
    recovers::<Goldilocks>(&[u64::MAX - (1 << 32)], 10);
    recovers::<starshift::field::Binary64>(&[1 << 30, 1 << 25], 8);
    recovers::<starshift::laws::F243>(&[10, 21], 20);
    // 2 has order 61 modulo the first prime. One less than the second is twice a prime.
    for (prime, degree) in [((1 << 61) - 1, 1 << 60), (1_000_000_007, 1_000_000_005), (3, 1), (2, 0)] {
        ModP::with(prime, || recovers::<ModP>(&[degree], 12)).unwrap();
    }
    let refusal = |prime, degree: u64| {
        cause(
            ModP::with(prime, || SparsePolynomial::interpolate(|x: &[ModP]| x[0].pow(9), [degree], 900))
                .unwrap(),
        )
    };
    assert!(refusal(101, 100).contains("too small") && refusal(101, 5).contains("exceeds its degrees"));
    assert!(refusal(4_611_686_018_427_394_499, 1 << 61).contains("out of reach"));
}
