//! Steps of Euclid's algorithm, one at a time and by the half-gcd.
//!
//! Quotients whose degrees add up to k depend only on the first 2k + 1 terms of a pair. So the *half-gcd* finds them
//! by two recursive calls, each for half of k and on half as many terms, and applies each half all at once.
//!
//! Remainders matter only up to a constant factor, so the usual step scales by one instead of inverting.

use num_traits::{One, Zero};

use super::operand::Operand;
use super::polynomial::Polynomial;
use crate::field::Field;

/// Up to this many degrees are taken off one division at a time. It was set with the peers' `dense` race.
pub(super) const STEPWISE_DEGREES: usize = 64;

/// Two consecutive remainders, or two cofactors.
pub(super) type Pair<F> = [Polynomial<F>; 2];

/// Some steps of Euclid's algorithm, as the two columns of the matrix that takes (a, b) to later remainders.
pub(super) struct Steps<F>(pub(super) [Pair<F>; 2]);

/// Such a matrix, ready for products.
type Prepared<F> = [[Operand<F>; 2]; 2];

impl<F: Field> Steps<F> {
    pub(super) fn none() -> Self {
        Self([[Polynomial::one(), Polynomial::zero()], [Polynomial::zero(), Polynomial::one()]])
    }

    /// The degrees that the steps take off a, if they started with deg a > deg b. No entry has a higher degree.
    fn degree(&self) -> usize {
        self.0.iter().flatten().filter_map(Polynomial::degree).max().unwrap_or(0)
    }

    /// The remainders that these steps lead to from `pair`, in which deg a > deg b.
    pub(super) fn apply(&self, pair: &Pair<F>) -> Pair<F> {
        self.apply_and_keep(pair).0
    }

    /// Also returns the matrix as it was prepared for that.
    fn apply_and_keep(&self, pair: &Pair<F>) -> (Pair<F>, Prepared<F>) {
        // The products are longer than the remainders, but what wraps around cancels.
        let len = pair[0].len() - self.degree();
        let matrix = self.prepared(len.next_power_of_two());
        let [a, b] = pair.each_ref().map(|each| matrix[0][0].like(each.coefficients()));
        let row =
            |row: usize| Operand::sum_of_products([(&matrix[0][row], &a), (&matrix[1][row], &b)], 0..len);
        ([0, 1].map(row).map(Polynomial::new), matrix)
    }

    fn prepared(&self, len: usize) -> Prepared<F> {
        let model = Operand::new(self.0[0][0].coefficients(), len, 2 * (self.degree() + 1));
        let [[_, b], [c, d]] = &self.0;
        let [b, c, d] = [b, c, d].map(|entry| model.like(entry.coefficients()));
        [[model, b], [c, d]]
    }

    /// These steps, and after them the `later` ones.
    pub(super) fn then(&self, later: &Self) -> Self {
        self.prepared_then(None, later)
    }

    /// These steps and then the `later` ones. Reuses the transform of this matrix if it was `prepared` for a long enough product.
    fn prepared_then(&self, prepared: Option<Prepared<F>>, later: &Self) -> Self {
        let degree = self.degree() + later.degree();
        let len = degree.next_power_of_two();
        let mut first =
            prepared.filter(|matrix| matrix[0][0].len() >= len).unwrap_or_else(|| self.prepared(len));
        first.iter_mut().flatten().for_each(|entry| entry.shorten(len));
        let second =
            later.0.each_ref().map(|column| column.each_ref().map(|x| first[0][0].like(x.coefficients())));
        let entry = |column: usize, row: usize| {
            let mut sum =
                Operand::sum_of_products([0, 1].map(|i| (&second[i][row], &first[column][i])), 0..len);
            if degree == len {
                // The term of that degree has wrapped around onto the constant, which is easy to find apart.
                let [x, y] = [0, 1].map(|i| constant(&later.0[i][row]) * constant(&self.0[column][i]));
                sum.push(sum[0].clone() - x.clone() - y.clone());
                sum[0] = x + y;
            }
            Polynomial::new(sum)
        };
        Self([0, 1].map(|column| [0, 1].map(|row| entry(column, row))))
    }

    /// Takes one more step on `pair`, whose second is not zero.
    pub(super) fn divide(&mut self, pair: &mut Pair<F>) {
        divide(pair, &mut self.0);
    }

    /// All the steps from a and b, with deg a > deg b, that take no more than `degrees` off a.
    pub(super) fn half_gcd(pair: &Pair<F>, degrees: usize) -> Self {
        let cut = pair[0].len().saturating_sub(2 * degrees + 1);
        let mut pair = pair
            .each_ref()
            .map(|each| Polynomial::new(each.coefficients().get(cut..).unwrap_or(&[]).to_vec()));
        let shortest = pair[0].len().saturating_sub(degrees).max(1);
        let goes_on = |pair: &Pair<F>| pair[1].len() >= shortest;
        if degrees <= STEPWISE_DEGREES || !goes_on(&pair) {
            let mut steps = Self::none();
            while goes_on(&pair) {
                steps.divide(&mut pair);
            }
            return steps;
        }
        // With a power of two first, the products fill their transforms.
        let half = degrees.next_power_of_two() / 2;
        let mut steps = Self::half_gcd(&pair, half);
        let (mut pair, prepared) = steps.apply_and_keep(&pair);
        let mut prepared = Some(prepared);
        if goes_on(&pair) && steps.degree() < half {
            // The next quotient straddles the middle.
            steps.divide(&mut pair);
            prepared = None;
        }
        if !goes_on(&pair) {
            return steps;
        }
        steps.prepared_then(prepared, &Self::half_gcd(&pair, degrees - steps.degree()))
    }
}

fn constant<F: Field>(polynomial: &Polynomial<F>) -> F {
    polynomial.coefficients().first().cloned().unwrap_or_else(F::zero)
}

/// Replaces (a, b) by b and a multiple of a mod b, and takes the `cofactors` along. b must not be zero.
pub(super) fn divide<F: Field>(pair: &mut Pair<F>, cofactors: &mut [Pair<F>]) {
    if let ([.., a0, a1], [.., b0, b1]) = (pair[0].coefficients(), pair[1].coefficients())
        && pair[0].len() == pair[1].len() + 1
    {
        // The negative of the quotient, times the square of b's leading coefficient.
        let quotient = [a1.clone() * b0.clone() - a0.clone() * b1.clone(), -(a1.clone() * b1.clone())];
        let scale = b1.clone() * b1.clone();
        for [first, second] in cofactors.iter_mut().chain([pair]) {
            let mut terms = std::mem::take(first).into_coefficients();
            F::scale_slice(&mut terms, &scale);
            terms.resize(terms.len().max(second.len() + 1), F::zero());
            F::add_scaled_slice(&mut terms, second.coefficients(), &quotient[0]);
            F::add_scaled_slice(&mut terms[1..], second.coefficients(), &quotient[1]);
            *first = std::mem::replace(second, Polynomial::new(terms));
        }
        return;
    }
    let (quotient, remainder) = pair[0].div_rem(&pair[1]).expect("Euclid's algorithm stops at zero");
    pair[0] = std::mem::replace(&mut pair[1], remainder);
    for column in cofactors {
        column.swap(0, 1);
        column[1] = &column[1] - &quotient * &column[0];
    }
}
