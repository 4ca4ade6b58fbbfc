//! `Polynomial` against schoolbook algorithms, across fields.

use ark_poly::univariate::DensePolynomial;
use proptest::collection::vec;
use proptest::prelude::*;
use starshift::field::{Binary64, SmallPrime};
use starshift::laws::{Verdict, elements, polynomials};
use starshift::poly::PreparedMultiplier;
use starshift::prelude::*;
use starshift::{Error, across_fields};

/// Quadratic algorithms on coefficients, which share no code with the library's.
mod schoolbook {
    use starshift::prelude::*;

    /// a + factor · X^shift · b.
    fn add_multiple<F: Arithmetic>(a: &mut Vec<F>, factor: &F, shift: usize, b: &[F]) {
        a.resize(a.len().max(shift + b.len()), F::zero());
        a[shift..].iter_mut().zip(b).for_each(|(a, b)| *a += b.clone() * factor);
        while a.last().is_some_and(F::is_zero) {
            a.pop();
        }
    }

    pub fn product<F: Arithmetic>(a: &[F], b: &[F]) -> Vec<F> {
        let mut product = Vec::new();
        a.iter().enumerate().for_each(|(shift, factor)| add_multiple(&mut product, factor, shift, b));
        product
    }

    pub fn div_rem<F: Arithmetic>(a: &[F], b: &[F]) -> (Vec<F>, Vec<F>) {
        let (mut quotient, mut rest, inverse) = (Vec::new(), a.to_vec(), F::one() / &b[b.len() - 1]);
        while let Some(shift) = rest.len().checked_sub(b.len()) {
            let term = rest[rest.len() - 1].clone() * &inverse;
            add_multiple(&mut quotient, &term, shift, &[F::one()]);
            add_multiple(&mut rest, &-term, shift, b);
        }
        (quotient, rest)
    }

    pub fn gcd<F: Arithmetic>(a: &[F], b: &[F]) -> Vec<F> {
        let (mut a, mut b) = (a.to_vec(), b.to_vec());
        while !b.is_empty() {
            (b, a) = (div_rem(&a, &b).1, b);
        }
        a.last().map_or(Vec::new(), |leading| product(&[F::one() / leading], &a))
    }

    pub fn taylor_shift<F: Arithmetic>(f: &[F], offset: &F) -> Vec<F> {
        f.iter().rev().fold(Vec::new(), |higher, term| {
            let mut shifted = product(&[offset.clone(), F::one()], &higher);
            add_multiple(&mut shifted, term, 0, &[F::one()]);
            shifted
        })
    }

    /// The order of the shortest recurrence, by Berlekamp and Massey's algorithm.
    pub fn linear_complexity<F: Arithmetic>(sequence: &[F]) -> usize {
        let (mut current, mut previous) = (vec![F::one()], vec![F::one()]);
        let (mut order, mut gap, mut previous_inverse) = (0, 1, F::one());
        for done in 0..sequence.len() {
            let error: F =
                current.iter().zip(sequence[..=done].iter().rev()).map(|(c, s)| c.clone() * s).sum();
            let before = current.clone();
            add_multiple(&mut current, &-(error.clone() * &previous_inverse), gap, &previous);
            gap += 1;
            if !error.is_zero() && 2 * order <= done {
                (order, gap, previous, previous_inverse) = (done + 1 - order, 1, before, F::one() / error);
            }
        }
        order
    }
}

fn check_division<F: Arithmetic>(a: &Polynomial<F>, b: &Polynomial<F>) {
    assert_eq!((a * b).coefficients(), schoolbook::product(a.coefficients(), b.coefficients()));
    assert_eq!(PreparedMultiplier::new(b, 50).unwrap().multiply(a), a * b);
    if b.is_zero() {
        return assert_eq!(a.div_rem(b), Err(Error::DivisionByZero));
    }
    let (quotient, remainder) = schoolbook::div_rem(a.coefficients(), b.coefficients());
    assert_eq!([(a / b).coefficients(), (a % b).coefficients()], [&quotient, &remainder]);
    assert_eq!(a - a / b * b, Polynomial::new(remainder));
}

fn check_gcd<F: Arithmetic>(a: &Polynomial<F>, b: &Polynomial<F>) {
    let (gcd, s, t) = a.extended_gcd(b);
    assert_eq!(gcd.coefficients(), schoolbook::gcd(a.coefficients(), b.coefficients()));
    assert_eq!([a.gcd(b), &s * a + &t * b], [gcd.clone(), gcd.clone()]);
    for (cofactor, other) in [(s, b), (t, a)] {
        assert!(cofactor.degree() <= Some(0) || (cofactor * &gcd).degree() < other.degree());
    }
}

fn check_minimal_polynomial<F: Arithmetic>(sequence: &[F]) {
    let found = Polynomial::minimal_polynomial(sequence);
    assert_eq!((found.degree(), &found.monic()), (Some(schoolbook::linear_complexity(sequence)), &found));
    for window in sequence.windows(found.coefficients().len()) {
        assert!(window.iter().zip(found.coefficients()).map(|(s, f)| s.clone() * f).sum::<F>().is_zero());
    }
}

#[test]
fn products_and_quotients() -> Verdict {
    across_fields!(F, cases = 12, (a in polynomials::<F>(300), b in polynomials::<F>(120)) => check_division(&a, &b))
}

#[test]
fn greatest_common_divisors() -> Verdict {
    across_fields!(F, cases = 6, (a in polynomials::<F>(200), b in polynomials::<F>(200), common in polynomials::<F>(60)) => {
        check_gcd(&(a * &common), &(b * &common));
    })
}

#[test]
fn minimal_polynomials() -> Verdict {
    across_fields!(F, cases = 6, (sequence in vec(elements::<F>(), 0..200)) => {
        check_minimal_polynomial(&sequence);
        check_minimal_polynomial(&[sequence.clone(), sequence.clone(), sequence].concat());
    })
}

/// In the smallest fields leading terms often cancel, so quotients have every degree.
#[test]
fn irregular_remainder_sequences() -> Verdict {
    let bits = |terms| {
        (1..9u32).prop_flat_map(move |odds| vec(prop::bool::weighted(1.0 / f64::from(odds * odds)), 0..terms))
    };
    across_fields!(F in [SmallPrime<2>, SmallPrime<3>], cases = 150, (a in bits(400), b in bits(400)) => {
        let [a, b]: [Vec<_>; 2] = [a, b].map(|bits| bits.into_iter().map(|bit| F::from(u64::from(bit))).collect());
        check_minimal_polynomial(&a);
        check_minimal_polynomial(&b[..b.len() % 7]);
        let [a, b] = [a, b].map(Polynomial::new);
        check_division(&a, &b);
        check_gcd(&a, &b);
    })
}

/// Built from the bottom up, with quotients of chosen degrees: all 1, or with some that straddle the cuts of the
/// half-gcd.
fn check_long_remainder_sequences<F: Arithmetic>() {
    let mut next = (1..).map(|count: u64| F::from(count.wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(23)));
    for degrees in [&[1][..], &[1, 1, 1, 2, 1, 5], &[1, 3, 90, 1, 1, 40]] {
        let mut sample = |degree| next.by_ref().take(degree).chain([F::one()]).collect::<Polynomial<_>>();
        let gcd = sample(30);
        let (mut a, mut b) = (gcd.clone(), Polynomial::zero());
        for &degree in degrees.iter().cycle() {
            (a, b) = (sample(degree) * &a + b, a);
            if a.degree() > Some(1100) {
                break;
            }
        }
        let (found, s, t) = a.extended_gcd(&b);
        assert_eq!([a.gcd(&b), found, s * &a + t * &b], [gcd.clone(), gcd.clone(), gcd]);
        check_division(&a, &b.coefficients()[..530].iter().cloned().collect());
        check_minimal_polynomial(&a.coefficients()[..700]);
    }
}

#[test]
fn long_remainder_sequences() {
    check_long_remainder_sequences::<Ntt63>();
    check_long_remainder_sequences::<starshift::field::Ntt<257>>();
    check_long_remainder_sequences::<SmallPrime<3>>();
    check_long_remainder_sequences::<TestField>();
    check_long_remainder_sequences::<Goldilocks>();
    check_long_remainder_sequences::<Binary64>();
}

#[test]
#[should_panic(expected = "another prime than its own")]
fn a_multiplier_is_bound_to_its_prime() {
    let ones = || Polynomial::new(vec![ModP::one(); 400]);
    let multiplier = ModP::with(101, || PreparedMultiplier::new(&ones(), 400)).unwrap().unwrap();
    ModP::with(103, || multiplier.multiply(&ones())).unwrap();
}

#[test]
fn derivatives_and_taylor_shifts() -> Verdict {
    across_fields!(F, cases = 8, (f in polynomials::<F>(150), offset in elements::<F>()) => {
        let shifted = schoolbook::taylor_shift(f.coefficients(), &offset);
        prop_assert_eq!(f.taylor_shift(&offset).into_coefficients(), shifted.clone());
        // The shift begins f(offset) + f'(offset) X.
        let term = |power: usize| shifted.get(power).cloned().unwrap_or_else(F::zero);
        prop_assert_eq!([f.evaluate(&offset), f.derivative().evaluate(&offset)], [term(0), term(1)]);
    })
}

#[test]
fn taylor_shifts_on_either_side_of_the_characteristic() {
    for len in [17, 30, 31, 32, 100] {
        let f = Vec::from_iter((0..len).map(|power| SmallPrime::<31>::from(power * power % 30 + 1)));
        for offset in [0, 1, 17].map(SmallPrime::from) {
            let shifted = Polynomial::new(f.clone()).taylor_shift(&offset);
            assert_eq!(shifted.into_coefficients(), schoolbook::taylor_shift(&f, &offset));
        }
    }
}

#[test]
fn roots_are_those_found_by_trying_every_element() -> Verdict {
    across_fields!(F in [SmallPrime<2>, SmallPrime<3>, SmallPrime<5>, SmallPrime<257>], (f in polynomials::<F>(60)) => {
        let elements = (0..u64::try_from(F::characteristic())?).map(F::from);
        let roots: Vec<_> = elements.filter(|x| f.evaluate(x).is_zero()).collect();
        prop_assert_eq!(f.roots().ok(), (!f.is_zero()).then_some(roots));
    })
}

#[test]
fn planted_roots_are_found_once_each() -> Verdict {
    across_fields!(F, cases = 3, (words in vec(any::<u64>(), 0..12)) => {
        let mut roots: Vec<_> = words.iter().chain(words.first()).map(|&word| -F::from(word)).collect();
        let f: Polynomial<_> = roots.iter().map(|root| Polynomial::x() - Polynomial::from(root.clone())).product();
        roots.sort_by_key(F::lift);
        roots.dedup();
        prop_assert_eq!(f.roots()?, roots);
    })
}

#[test]
fn zeros_and_constants() {
    let (zero, three) = (Polynomial::<TestField>::zero(), Polynomial::from(TestField::from(3)));
    for (a, b) in [(&zero, &zero), (&zero, &three), (&three, &zero), (&three, &three)] {
        check_division(a, b);
        check_gcd(a, b);
    }
    assert_eq!((zero.to_string(), zero.degree(), three.to_string()), ("0".to_owned(), None, "3".to_owned()));
}

#[test]
fn ark_poly_computes_the_same() -> Verdict {
    across_fields!(F in [Goldilocks], (a in polynomials::<F>(80), b in polynomials::<F>(80)) => {
        let theirs = &DensePolynomial::from(a.clone()) * &DensePolynomial::from(b.clone());
        prop_assert_eq!(Polynomial::<F>::from(theirs), a * b);
    })
}
