//! From an extension field's own basis to the powers of one element, and back.

use num_traits::Zero;
use smallvec::{SmallVec, smallvec};

use super::extension::ExtensionField;
use super::substitution::Substitution;
use crate::field::Field;

/// The coordinates of one element. Up to the degree of the largest fields in common use they need no heap.
type Coordinates<B> = SmallVec<[B; 12]>;

/// The changes of basis for an element θ whose first d powers are a basis.
pub(super) struct PowerBasis<F: ExtensionField> {
    to_powers: SparseMatrix<F::Base>,
    /// Row j holds the coordinates of θ^j, for j below 2d - 1.
    from_powers: SparseMatrix<F::Base>,
}

impl<F: ExtensionField> PowerBasis<F> {
    /// Tries each vector of the field's own basis as θ, and then a few combinations of them all.
    pub(super) fn find() -> Option<Self> {
        let degree = F::degree();
        let vectors = (0..degree).map(|axis| unit(axis, degree));
        let combinations = (0..degree as u32).map(|attempt| {
            let base = F::Base::large_order_element(attempt);
            (0..degree as u64).map(|power| base.pow(power)).collect()
        });
        vectors.chain(combinations).find_map(|coordinates| Self::new(&F::from_coordinates(&coordinates)))
    }

    fn new(theta: &F) -> Option<Self> {
        let powers = std::iter::successors(Some(F::one()), |power| Some(power.clone() * theta.clone()));
        let rows: Vec<_> =
            powers.take(2 * F::degree() - 1).map(|power| coordinates(&power).into_vec()).collect();
        let to_powers = SparseMatrix::new(&inverse(&rows[..F::degree()])?);
        Some(Self { to_powers, from_powers: SparseMatrix::new(&rows) })
    }
}

impl<F: ExtensionField> Substitution<F> for PowerBasis<F> {
    type Base = F::Base;

    fn degree(&self) -> usize {
        F::degree()
    }

    fn pack(&self, element: &F, slot: &mut [F::Base]) {
        self.to_powers.add_product(&coordinates(element), slot);
    }

    fn unpack(&self, slot: &[F::Base]) -> F {
        let mut coordinates: Coordinates<_> = smallvec![F::Base::zero(); F::degree()];
        self.from_powers.add_product(slot, &mut coordinates);
        F::from_coordinates(&coordinates)
    }
}

fn coordinates<F: ExtensionField>(element: &F) -> Coordinates<F::Base> {
    let mut coordinates = smallvec![F::Base::zero(); F::degree()];
    element.to_coordinates(&mut coordinates);
    coordinates
}

fn unit<B: Field>(axis: usize, len: usize) -> Vec<B> {
    (0..len).map(|index| B::from_u64((index == axis).into())).collect()
}

/// The row, column and value of each entry that is not zero. Most values are 1, and are left out.
struct SparseMatrix<B>(Vec<(usize, usize, Option<B>)>);

impl<B: Field> SparseMatrix<B> {
    fn new(rows: &[Vec<B>]) -> Self {
        let entries = rows.iter().enumerate().flat_map(|(row, values)| {
            let nonzero = values.iter().enumerate().filter(|(_, value)| !value.is_zero());
            nonzero.map(move |(column, value)| (row, column, (!value.is_one()).then(|| value.clone())))
        });
        Self(entries.collect())
    }

    /// Adds the row `vector` times this matrix to `target`.
    fn add_product(&self, vector: &[B], target: &mut [B]) {
        for (row, column, factor) in &self.0 {
            let term = factor.iter().fold(vector[*row].clone(), |term, factor| term * factor.clone());
            target[*column] = target[*column].clone() + term;
        }
    }
}

/// The inverse of a square matrix, if it has one, by Gauss-Jordan elimination.
fn inverse<B: Field>(rows: &[Vec<B>]) -> Option<Vec<Vec<B>>> {
    let size = rows.len();
    let mut rows: Vec<_> = (0..size).map(|row| [&rows[row][..], &unit(row, size)].concat()).collect();
    for column in 0..size {
        let pivot = (column..size).find(|&row| !rows[row][column].is_zero())?;
        rows.swap(column, pivot);
        let mut pivot = rows[column].clone();
        if !pivot[column].is_one() {
            B::scale_slice(&mut pivot, &rows[column][column].inverse()?);
        }
        for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
            let mut multiple = pivot.clone();
            B::scale_slice(&mut multiple, &row[column]);
            B::sub_slices(row, &multiple);
        }
        rows[column] = pivot;
    }
    Some(rows.into_iter().map(|mut row| row.split_off(size)).collect())
}
