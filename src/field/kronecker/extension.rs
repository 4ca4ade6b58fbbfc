//! What Kronecker substitution asks of a field.

use crate::field::Field;

/// A field that is a vector space of finite dimension over another, in any basis.
///
/// # Law
/// The two conversions undo each other, and are linear over [`Base`](Self::Base). Scalars act as a subfield
/// does: scaling the coordinates of one factor scales those of the product.
pub trait ExtensionField: Field {
    /// The smaller field, which should have a quick [`multiply`](Field::multiply).
    type Base: Field;

    /// The dimension.
    fn degree() -> usize;

    /// Writes the [`degree`](Self::degree) coordinates of this element.
    fn to_coordinates(&self, coordinates: &mut [Self::Base]);

    /// The element with these [`degree`](Self::degree) coordinates.
    fn from_coordinates(coordinates: &[Self::Base]) -> Self;
}

/// The elements that have one coordinate of 1, and the others 0.
pub(crate) fn unit_vectors<F: ExtensionField>() -> Vec<F> {
    let unit = |axis| Vec::from_iter((0..F::degree()).map(|other| F::Base::from_u64((other == axis).into())));
    (0..F::degree()).map(|axis| F::from_coordinates(&unit(axis))).collect()
}
