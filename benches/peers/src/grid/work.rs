//! The operations of the grid, and what a size means for each.

use starshift::poly;
use starshift::prelude::*;

use crate::workloads::elements;

/// An operation on two polynomials, a and b, whose size is n.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Work {
    /// n terms by n.
    Product,
    /// n terms by √n.
    Lopsided,
    /// The first n terms of 1/a.
    Inverse,
    /// The quotient and the remainder of 2n - 1 terms by n.
    Division,
    /// Of n terms and n - 1, with a common factor of n/10.
    Gcd,
    /// Of a at the n points b.
    Evaluation,
    /// Of the values a at the n points b.
    Interpolation,
}

impl Work {
    pub const ALL: [Self; 7] = [
        Self::Product,
        Self::Lopsided,
        Self::Inverse,
        Self::Division,
        Self::Gcd,
        Self::Evaluation,
        Self::Interpolation,
    ];

    pub fn name(self) -> &'static str {
        ["product", "lopsided", "inverse", "division", "gcd", "evaluation", "interpolation"][self as usize]
    }

    /// Whether it costs log n products rather than a few.
    pub fn is_recursive(self) -> bool {
        matches!(self, Self::Gcd | Self::Evaluation | Self::Interpolation)
    }

    /// Operands whose first and last terms are not zero.
    pub fn operands<F: Field>(self, size: usize) -> [Polynomial<F>; 2] {
        let sample = |len, seed| -> Polynomial<F> {
            elements::<F>(len, seed).into_iter().map(|x| if x.is_zero() { F::one() } else { x }).collect()
        };
        match self {
            Self::Product | Self::Inverse => [sample(size, 1), sample(size, 2)],
            Self::Lopsided => [sample(size, 1), sample(size.isqrt(), 2)],
            Self::Division => [sample(2 * size - 1, 1), sample(size, 2)],
            Self::Gcd => [1, 2].map(|i| sample(size + 2 - size / 10 - i, i as u64) * sample(size / 10, 3)),
            Self::Evaluation | Self::Interpolation => {
                // Distinct, but in no progression: multiples of one element by the inverses of 1, 2, 3, ...
                let counts: Vec<_> = (1..=size as u64).map(F::from_u64).collect();
                let points =
                    starshift::field::batch_inverse(&counts).expect("the field has that many elements");
                [sample(size, 1), Polynomial::new(points) * sample(1, 2)]
            }
        }
    }

    /// Our results.
    pub fn run<F: Field>(self, a: &Polynomial<F>, b: &Polynomial<F>) -> starshift::Result<Vec<Vec<F>>> {
        let (left, right) = (a.coefficients(), b.coefficients());
        Ok(match self {
            Self::Product | Self::Lopsided => vec![poly::product(left, right)],
            Self::Inverse => vec![poly::series_inverse(left, left.len())?],
            Self::Division => <[_; 2]>::from(a.div_rem(b)?).map(Polynomial::into_coefficients).into(),
            Self::Gcd => vec![a.gcd(b).into_coefficients()],
            Self::Evaluation => vec![poly::evaluate(left, right)],
            Self::Interpolation => vec![poly::interpolate(right, left)?],
        })
    }
}
