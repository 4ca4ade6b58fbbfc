//! The models that a row can be fitted with, and the maps that they give.

use smallvec::SmallVec;

use super::spatial::{Vector, dot};

/// The kind of map that [`Query::fit`](super::Query::fit) fits to the pairs of a row. That method has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// The kind that is searched for: a shift, a rigid motion or a similarity.
    Same,
    /// Any linear map and a shift.
    Affine,
    /// An affine map divided by an affine function, as a tilted plane is seen by a camera.
    Projective,
    /// A polynomial of this total degree, from 2 to 5, in 1 to 3 dimensions.
    Polynomial(u8),
}

impl Model {
    pub(super) fn degree(self) -> u8 {
        if let Self::Polynomial(degree) = self { degree } else { 1 }
    }

    /// The fewest pairs that determine such a map. For [`Same`](Self::Same) it is an upper bound.
    pub(super) fn determining(self, dimensions: usize) -> usize {
        match self {
            Self::Same => dimensions.max(2),
            Self::Projective => dimensions + 2,
            _ => {
                (1..=usize::from(self.degree())).fold(1, |terms, power| terms * (dimensions + power) / power)
            }
        }
    }

    /// The fewest pairs that a row's map is fitted to: half as many again as determine it. With fewer, the map would follow
    /// their noise, and no pair would check it.
    pub(super) fn fewest_pairs(self, dimensions: usize) -> usize {
        (3 * self.determining(dimensions)).div_ceil(2)
    }
}

impl std::fmt::Display for Model {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Same => write!(formatter, "a motion"),
            Self::Affine => write!(formatter, "an affine map"),
            Self::Projective => write!(formatter, "a projective map"),
            Self::Polynomial(degree) => write!(formatter, "a polynomial of degree {degree}"),
        }
    }
}

/// The values of the monomials at one point.
pub(super) type Monomials = SmallVec<[f64; 32]>;

/// A map from the pattern to the scene that is richer than a similarity.
/// [`Placement::apply`](super::Placement::apply) applies it.
///
/// A point x is first normalized to u = (x − `origin`) / `unit`, axis by axis, which keeps high powers accurate. Each
/// coordinate of its image is then a polynomial in u. A projective map also divides by a function that only
/// [`matrix`](Self::matrix) shows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Map {
    /// The model that was fitted.
    pub model: Model,
    /// The middle of the box around the paired points of the pattern.
    pub origin: Vec<f64>,
    /// Half the sides of that box.
    pub unit: Vec<f64>,
    /// The coefficients for the first axis of the scene, then for the second, and so on. The monomials come by rising degree,
    /// and within a degree in dictionary order: 1, u, v, u², uv, v², u³, u²v and so on.
    pub coefficients: Vec<f64>,
    /// For a projective map, the polynomials are divided by 1 + ⟨`perspective`, u⟩. Otherwise it is empty.
    pub(super) perspective: Vec<f64>,
}

impl Map {
    /// For an affine or projective map, its homogeneous matrix of side d + 1, row after row. It acts on the points as they
    /// were given, and its last entry is 1 unless that would be 0.
    pub fn matrix(&self) -> Option<Vec<f64>> {
        let side = self.origin.len() + 1;
        let mut denominator = [&[1.0], &self.perspective[..]].concat();
        denominator.resize(side, 0.0);
        let mut matrix = Vec::<f64>::new();
        for row in
            (self.model.degree() == 1).then_some(&self.coefficients)?.chunks(side).chain([&denominator[..]])
        {
            let linear = Vec::from_iter(row[1..].iter().zip(&self.unit).map(|(entry, unit)| entry / unit));
            matrix.extend(linear.iter().chain([&(row[0] - dot(&linear, &self.origin))]));
        }
        let last = Some(matrix[side * side - 1]).filter(|last| last.is_normal()).unwrap_or(1.0);
        Some(matrix.iter().map(|entry| entry / last + 0.0).collect())
    }

    /// The monomials of the normalized point, in the order of the coefficients.
    pub(super) fn monomials(&self, point: &[f64]) -> Monomials {
        let mut values = Monomials::from_slice(&[1.0]);
        // Each monomial of a degree is a coordinate times one of the degree below that has no earlier coordinate. For each
        // axis, this is where those start.
        let mut starts: SmallVec<[usize; 4]> = smallvec::smallvec![0; point.len()];
        for _ in 0..self.model.degree() {
            let end = values.len();
            for (axis, start) in starts.iter_mut().enumerate() {
                let coordinate = (point[axis] - self.origin[axis]) / self.unit[axis];
                for lower in std::mem::replace(start, values.len())..end {
                    values.push(coordinate * values[lower]);
                }
            }
        }
        values
    }

    /// What the polynomials are divided by, given the monomials of a point.
    pub(super) fn denominator(&self, monomials: &[f64]) -> f64 {
        1.0 + dot(&self.perspective, &monomials[1..=self.perspective.len()])
    }

    pub(super) fn image(&self, point: &[f64]) -> Vector {
        let monomials = self.monomials(point);
        let denominator = self.denominator(&monomials);
        self.coefficients.chunks(monomials.len()).map(|row| dot(row, &monomials) / denominator).collect()
    }
}
