//! All of x * y for values on ascending keys: by one dense product, by all pairs, or by a circuit on the sumset.

use std::borrow::Cow;
use std::ops::{Add, AddAssign};

use num_bigint::BigInt;
use num_traits::Zero;

use super::circuits::SparseCircuit;
use super::sumset::{Summands, Terms, values_fit};
use crate::context::Context;
use crate::crt::product::{Layout, Shape};
use crate::crt::{Integers, big};
use crate::field::Field;
use crate::index::{Key, top};
use crate::kernel::push_mapped;
use crate::options::Engine;
use crate::runtime::{GiveUp, MAX_POINTS, Result, split_stop};

/// Where the terms of a product go: a list of pairs, or a pair of lists.
pub(crate) trait TermList<I> {
    /// Room for this many terms.
    fn with_room(terms: usize) -> Self;

    fn push(&mut self, index: I, value: BigInt);
}

impl<I> TermList<I> for Vec<(I, BigInt)> {
    fn with_room(terms: usize) -> Self {
        Vec::with_capacity(terms)
    }

    #[inline]
    fn push(&mut self, index: I, value: BigInt) {
        push_mapped(self, (index, value));
    }
}

impl<I> TermList<I> for (Vec<I>, Vec<BigInt>) {
    fn with_room(terms: usize) -> Self {
        (Vec::with_capacity(terms), Vec::with_capacity(terms))
    }

    #[inline]
    fn push(&mut self, index: I, value: BigInt) {
        push_mapped(&mut self.0, index);
        push_mapped(&mut self.1, value);
    }
}

/// The terms that are not zero, ascending, each with the `index` of its key.
pub(crate) fn integer_product<K: Key, I, T: TermList<I>>(
    factors: [(&[K], &Integers); 2],
    index: impl Fn(K) -> I,
    context: &Context,
) -> Result<T> {
    let (engine, [(a, x), (b, y)]) = (context.strategy.convolution, factors);
    let value_bytes =
        (x.shape().bits + y.shape().bits + a.len().min(b.len()).max(1).ilog2() as u64) as usize / 8;
    let by = |engine| {
        let summands = Summands::new([a, b], context.max_terms(value_bytes));
        by_engine(summands, [x, y], &index, engine, context)
    };
    context
        .or_leaner(engine, by(engine), || by(Engine::Direct))?
        .ok_or_else(|| context.too_many_terms(value_bytes))
}

/// The product by one engine, or `None` if it has more terms than the limit.
fn by_engine<K: Key, I, T: TermList<I>>(
    summands: Summands<K>,
    [x, y]: [&Integers; 2],
    index: &impl Fn(K) -> I,
    engine: Engine,
    context: &Context,
) -> Result<Option<T>> {
    let are_big = !matches!((x, y), (Integers::Small(x), Integers::Small(y)) if values_fit(x, y));
    let kind = Terms::Products { bits: [x, y].map(|values| values.shape().bits), are_big };
    let listed = |key: &dyn Fn(usize) -> K, values: Integers| {
        let mut terms = T::with_room(values.len());
        let nonzero = values.into_entries().enumerate().filter(|(_, value)| !value.is_zero());
        nonzero.for_each(|(place, value)| terms.push(index(key(place)), value));
        Some(terms)
    };
    if engine == Engine::Auto
        && let Some(values) = dense_product(&summands, [x, y], kind, context)?
    {
        return Ok(listed(&|place| K::from_u64(place as u64), values));
    }
    // The estimate tends to be low.
    let room = summands.expected.saturating_mul(2).min(summands.pairs() as usize);
    let mut terms = T::with_room(if room <= summands.limit { room } else { 0 });
    let mut keep = |(sum, value)| terms.push(index(sum), value);
    let by_pairs = match (x, y) {
        (Integers::Small(x), Integers::Small(y)) if !are_big => {
            let term = |i, j| i128::from(x[i]) * i128::from(y[j]);
            summands.by_pairs(engine, kind, context, term, |(sum, value)| keep((sum, big(value))))
        }
        _ => {
            let [x, y] = [x, y].map(|values| values.clone().into_big());
            summands.by_pairs(engine, kind, context, |i, j| &x[i] * &y[j], keep)
        }
    };
    match split_stop(by_pairs)? {
        Ok(()) => return Ok(Some(terms)),
        Err(GiveUp::TooMany) => return Ok(None),
        Err(_) => drop(terms),
    }
    let Some(sums) = summands.sums_by_algebra(engine, context)? else { return Ok(None) };
    let _sums = context.hold(sums.len(), size_of::<K>())?;
    let mut driver = SparseCircuit::new(summands.sets, &sums, engine, context)?.into_driver(context);
    let values = driver.evaluate(&[x, y])?.swap_remove(0);
    context.report("convolution", || format!("{} {driver}", driver.blueprint));
    drop(driver);
    context.reserve(2 * values.bytes() + sums.len() * size_of::<(I, BigInt)>(), 1)?;
    Ok(listed(&|place| sums[place], values))
}

/// The entries at all the keys from 0 on, if that is the cheapest way and within the limits.
fn dense_product<K: Key>(
    summands: &Summands<K>,
    values: [&Integers; 2],
    kind: Terms,
    context: &Context,
) -> Result<Option<Integers>> {
    let lengths = summands.sets.map(|keys| top(keys).saturated().saturating_add(1));
    if lengths[0].saturating_add(lengths[1]) > summands.limit.min(MAX_POINTS) {
        return Ok(None);
    }
    let layout = Layout::new([0, 1].map(|side| Shape { len: lengths[side], ..values[side].shape() }));
    if layout.work() >= summands.product_cost(kind, context) || context.reserve(layout.bytes(), 1).is_err() {
        return Ok(None);
    }
    context.charge(layout.work())?;
    let [x, y] = [0, 1].map(|side| match summands.sets[side] {
        keys if keys.len() == lengths[side] => Cow::Borrowed(values[side]),
        keys => Cow::Owned(
            values[side].scatter(&Vec::from_iter(keys.iter().map(|key| key.word(0) as u32)), lengths[side]),
        ),
    });
    let product = x.convolve(&y)?;
    context.report("convolution", || format!("a dense product of {} terms over the integers", product.len()));
    Ok(Some(product))
}

/// The keys and values of the terms that are not zero, over a field.
pub(crate) fn field_product<K: Key, F: Field>(
    [(a, x), (b, y)]: [(&[K], &[F]); 2],
    context: &Context,
) -> Result<(Vec<K>, Vec<F>)> {
    let (engine, bytes) = (context.strategy.search, size_of::<F>());
    let summands = Summands::new([a, b], context.max_terms(bytes));
    let by =
        |engine| {
            let (mut terms, term) =
                (<(Vec<K>, Vec<F>)>::default(), |i: usize, j: usize| Summed(x[i].clone() * y[j].clone()));
            match split_stop(summands.by_pairs(engine, Terms::Elements, context, term, |(sum, value)| {
                terms.extend([(sum, value.0)])
            }))? {
                Ok(()) => return Ok(Some(terms)),
                Err(GiveUp::TooMany) => return Ok(None),
                Err(_) => drop(terms),
            }
            let Some(sums) = summands.sums_by_algebra(engine, context)? else {
                return Ok(None);
            };
            let circuit = SparseCircuit::new([a, b], &sums, engine, context)?.over()?;
            let values = circuit.run(vec![x.into(), y.into()], &|work| context.charge(work))?.swap_remove(0);
            Ok(Some(sums.into_iter().zip(values).filter(|(_, value)| !value.is_zero()).unzip()))
        };
    context.or_leaner(engine, by(engine), || by(Engine::Direct))?.ok_or_else(|| context.too_many_terms(bytes))
}

/// An element with `+=`, which [`Field`] does not ask for and the sweeps of pairs do.
#[derive(Clone)]
pub(super) struct Summed<F>(pub(super) F);

impl<F: Field> Add for Summed<F> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl<F: Field> AddAssign for Summed<F> {
    fn add_assign(&mut self, other: Self) {
        self.0 = self.0.clone() + other.0;
    }
}

impl<F: Field> Zero for Summed<F> {
    fn zero() -> Self {
        Self(F::zero())
    }

    fn is_zero(&self) -> bool {
        self.0.is_zero()
    }
}
