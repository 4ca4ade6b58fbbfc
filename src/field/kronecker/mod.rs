//! Products of polynomials over an extension field, by one product over its base field.

mod basis;
mod extension;
mod substitution;

pub(super) use self::extension::unit_vectors;
pub use extension::ExtensionField;
pub(super) use substitution::Substitution;

use self::basis::PowerBasis;
use super::defaults;
use super::product::{karatsuba, wrapped};

/// Operands up to this length are multiplied in the field itself, which spares finding a basis of powers.
const IN_FIELD_LEN: usize = 24;

/// The product of two polynomials by Kronecker substitution: an override for [`Field::multiply`](super::Field::multiply).
///
/// In degree d it takes one product over the base field, of polynomials 2d - 1 times as long. The basis need
/// not consist of the powers of one element, so towers of extensions work too.
///
/// ```
/// use starshift::field::{Ark, Field, ark::Goldilocks, multiply_kronecker};
///
/// // Every arkworks field is an extension of its prime field, here of degree 1.
/// let a: Vec<Goldilocks> = (0..100).map(Ark::from).collect();
/// assert_eq!(multiply_kronecker(&a, &a), Goldilocks::multiply(&a, &a));
/// ```
pub fn multiply_kronecker<F: ExtensionField>(a: &[F], b: &[F]) -> Vec<F> {
    if a.len().min(b.len()) <= IN_FIELD_LEN {
        return karatsuba(a, b);
    }
    PowerBasis::find().map_or_else(|| defaults::multiply(a, b), |basis| basis.multiply(a, b))
}

/// The same modulo X^len - 1: an override for [`Field::multiply_cyclic`](super::Field::multiply_cyclic).
///
/// # Panics
/// As [`Field::multiply_cyclic`](super::Field::multiply_cyclic) does.
pub fn multiply_cyclic_kronecker<F: ExtensionField>(a: &[F], b: &[F], len: usize) -> Vec<F> {
    let basis = if a.len().min(b.len()) > IN_FIELD_LEN { PowerBasis::find() } else { None };
    let product = basis.and_then(|basis| basis.multiply_cyclic(a, b, len));
    product.unwrap_or_else(|| wrapped(&multiply_kronecker(a, b), len))
}
