//! The law that ties a field to the paper's algorithm.

use std::collections::BTreeMap;

use num_traits::Zero;
use proptest::collection::{btree_map, vec};
use proptest::strategy::{BoxedStrategy, Strategy};

use super::runner::{Finding, Verdict, check, equal_entries};
use crate::convolution::PartialConvolution;
use crate::field::Field;
use crate::{Engine, Error, Options};

/// Two sparse vectors, and the indices wanted of their convolution.
type Instance<F> = (BTreeMap<i128, F>, BTreeMap<i128, F>, Vec<i128>);

/// Checks [`PartialConvolution`] against brute force, on the Vandermonde and on the peeling circuit.
///
/// [`Error::FieldTooSmall`] is a lawful answer where the order needed exceeds [`Field::proven_order`].
///
/// # Errors
/// The first circuit that is wrong.
///
/// ```
/// # use starshift::{field::Ntt63, laws};
/// assert_eq!(laws::partial_convolution(&laws::elements::<Ntt63>()), Ok(()));
/// ```
pub fn partial_convolution<F: Field>(elements: &BoxedStrategy<F>) -> Verdict {
    // Each scale is the most entries, the largest index, and the number of cases. Characteristic 0 skips
    // the second, where the powers of ω, the field's element of large order, grow too long.
    let scales: &[(usize, i128, u32)] = &[(6, 8, 24), (60, 150, 3)];
    for &(entries, reach, cases) in &scales[..if F::characteristic().is_zero() { 1 } else { 2 }] {
        let sparse = btree_map(-reach..=reach, elements.clone(), 0..=entries).boxed();
        let instances = (sparse.clone(), sparse, vec(-reach..=reach, 0..=entries)).boxed();
        for (law, engine) in [
            ("partial convolution by the Vandermonde circuit", Engine::Scaling),
            ("partial convolution by the peeling circuit", Engine::Folded),
        ] {
            check(law, cases, &instances, &|instance| agrees(instance, engine))?;
        }
    }
    Ok(())
}

fn agrees<F: Field>((x, y, wanted): &Instance<F>, engine: Engine) -> Finding {
    let entry = |index| {
        x.iter().fold(F::zero(), |sum, (a, value)| {
            sum + value.clone() * y.get(&(index - a)).cloned().unwrap_or_else(F::zero)
        })
    };
    let [(a, x_values), (b, y_values)]: [(Vec<_>, Vec<_>); 2] =
        [x, y].map(|sparse| sparse.clone().into_iter().unzip());
    let found = PartialConvolution::<F>::new(&a, &b, wanted, &Options::new().engine(engine))
        .and_then(|circuit| circuit.evaluate(&x_values, &y_values));
    match found {
        Ok(values) => equal_entries(&values, &wanted.iter().map(entry).collect::<Vec<_>>()),
        Err(Error::FieldTooSmall { needed_order, .. }) if needed_order > F::proven_order() => Ok(()),
        Err(error) => Err(error.to_string()),
    }
}
