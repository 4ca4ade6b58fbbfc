//! The paper's *#AllNumbers3SUM*: in how many triples a + b + c = 0 each element takes part.

use crate::context::Context;
use crate::convolution::indices::Indices;
use crate::convolution::partial::partial_convolution;
use crate::convolution::triple::Set;
use crate::crt::Integers;
use crate::index::{Support, with_key};
use crate::options::Options;
use crate::runtime::Result;

/// For each of the three sets, its distinct elements in ascending order, each with its number of triples.
///
/// Takes time near the size of the input plus the smallest of A + B, A + C and B + C. The larger
/// sumsets are not computed. One circuit gives one set's counts, and its two derivatives the others'.
///
/// # Errors
/// As for [`convolve`](crate::convolution::convolve).
///
/// ```
/// use starshift::{Options, three_sum};
///
/// let [a, b, c] = three_sum::count(&[1, 2], &[1, 2], &[-3, 9], &Options::new())?;
/// assert_eq!((a, b, c), (vec![(1, 1), (2, 1)], vec![(1, 1), (2, 1)], vec![(-3, 2), (9, 0)]));
/// # Ok::<(), starshift::Error>(())
/// ```
pub fn count(a: &[i128], b: &[i128], c: &[i128], options: &Options) -> Result<[Vec<(i128, u64)>; 3]> {
    let sets = Indices::zero_sum([Support::of(a)?, Support::of(b)?, Support::of(c)?]);
    let ones = sets.supports.each_ref().map(|set| Integers::ones(set.len()));
    let context = Context::new(options);
    let counts = with_key!(sets.bits(), K => sets.with_triple::<K, _>(&context, |triple| {
        partial_convolution(triple, ones.each_ref(), &Set::ALL, &context)
    }))?;
    Ok(Set::ALL.map(|set| {
        let elements = sets.supports[set].indices.iter().enumerate();
        elements.map(|(place, &element)| (element, counts[set as usize].count(place) as u64)).collect()
    }))
}
