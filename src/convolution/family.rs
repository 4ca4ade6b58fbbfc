//! Families of fields, for the CRT driver to draw on.

use std::fmt;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;
use typenum::{U22, U28, U30, U36, U256};

use super::blueprint::{Blueprint, Side, evaluate, solve_for};
use super::integers::Integers;
use super::run::Run;
use crate::circuit::Graph;
use crate::error::{Error, Result};
use crate::field::ark::{Bls381Scalar, Bn254Scalar, Goldilocks};
use crate::field::{Cheng, Liftable, Ntt63, Ntt207, Ntt247};

/// The fields that the CRT driver may use, in order of preference.
///
/// The driver takes members until the product of their characteristics exceeds twice the bound on the
/// values. It passes over a member whose nodes collide. If the family runs out, it splits the values
/// into digits, so any family serves integers of any size.
///
/// ```
/// use starshift::field::{SmallPrime, TestField};
/// use starshift::{BigInt, Family, Options, convolution};
///
/// let family = Family::new("mine").with::<TestField>().with::<SmallPrime<65_537>>();
/// let square = convolution::convolve(&[(4, -100_000)], &[(4, 100_000)], &Options::new().family(family))?;
/// assert_eq!(square, [(8, BigInt::from(-10_000_000_000i64))]);
/// # Ok::<(), starshift::Error>(())
/// ```
#[derive(Clone)]
pub struct Family {
    name: String,
    pub(super) members: Vec<Member>,
    /// Slow fields of large proven order, for when the nodes collide in every member.
    pub(super) reserves: Vec<Member>,
    /// Whether [`Engine::Auto`](crate::Engine::Auto) must keep to the paper's algorithms.
    pub(super) paper_only: bool,
}

impl Family {
    /// A family with no members yet. Reports and errors call it `name`.
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), members: Vec::new(), reserves: Vec::new(), paper_only: false }
    }

    /// Adds `F` as the last choice. Of members with one characteristic, the driver uses only one.
    #[must_use]
    pub fn with<F: Liftable>(mut self) -> Self {
        self.members.push(Member::of::<F>());
        self
    }

    /// Three NTT primes of 50 bits, with a 255-bit prime in reserve. The fastest, and the default.
    pub fn ntt() -> Self {
        Self::new("ntt").with::<Ntt63>().with::<Ntt247>().with::<Ntt207>().reserve::<Bls381Scalar>()
    }

    /// Cheng's extension fields of characteristic 23, 29, 31 and 37, with 257 in reserve.
    ///
    /// With this family, [`Engine::Auto`](crate::Engine::Auto) means [`Engine::Scaling`](crate::Engine::Scaling):
    /// everything runs as in the paper, with no large prime in its argument, and far more slowly.
    pub fn cheng() -> Self {
        let family = Self { paper_only: true, ..Self::new("cheng") };
        family
            .with::<Cheng<U22>>()
            .with::<Cheng<U28>>()
            .with::<Cheng<U30>>()
            .with::<Cheng<U36>>()
            .reserve::<Cheng<U256>>()
    }

    /// arkworks' arithmetic: Goldilocks and the scalar field of BN254, with that of BLS12-381 in reserve.
    pub fn ark() -> Self {
        Self::new("ark").with::<Goldilocks>().with::<Bn254Scalar>().reserve::<Bls381Scalar>()
    }

    /// The family's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    fn reserve<F: Liftable>(mut self) -> Self {
        self.reserves.push(Member::of::<F>());
        self
    }
}

impl fmt::Debug for Family {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.members.iter().map(|member| (member.name)()).collect();
        write!(formatter, "{} {names:?}", self.name)
    }
}

/// A field with its type erased.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub(super) name: fn() -> String,
    pub(super) characteristic: fn() -> BigUint,
    pub(super) proven_order: fn() -> BigUint,
    pub(super) element_bytes: usize,
    pub(super) build: fn(&Blueprint, &Run) -> Result<Box<dyn Instance>>,
}

impl Member {
    fn of<F: Liftable>() -> Self {
        Self {
            name: F::name,
            characteristic: F::characteristic,
            proven_order: F::proven_order,
            element_bytes: size_of::<F>().max(8),
            build: |blueprint, run| Ok(Box::new(blueprint.circuit::<F>(run)?)),
        }
    }
}

/// A blueprint's circuit over one field.
pub(super) trait Instance {
    /// `side` from the other two vectors, where z is output number `output`, as the residues nearest to
    /// zero modulo the characteristic.
    fn residues(&self, output: usize, side: Side, given: [&Integers; 2], run: &Run) -> Result<Integers>;
}

impl<F: Liftable> Instance for Graph<F> {
    fn residues(
        &self,
        output: usize,
        side: Side,
        [first, second]: [&Integers; 2],
        run: &Run,
    ) -> Result<Integers> {
        let result = evaluate(
            side,
            &solve_for(side, &self.select_outputs(&[output])?)?,
            [&first.reduce(), &second.reduce()],
            run,
        )?;
        centred(&mut result.iter().map(F::lift), &F::characteristic()).ok_or_else(|| {
            Error::invalid(format!("{} breaks the field laws: an integer does not lift", F::name()))
        })
    }
}

fn centred(residues: &mut dyn Iterator<Item = Option<BigUint>>, modulus: &BigUint) -> Option<Integers> {
    if let Some(modulus) = modulus.to_u64() {
        let centre = |residue: u64| {
            (if residue > modulus / 2 { residue.wrapping_sub(modulus) } else { residue }) as i64
        };
        let mut words = Vec::with_capacity(residues.size_hint().0);
        for residue in residues {
            words.push(centre(residue?.to_u64()?));
        }
        return Some(Integers::Small(words));
    }
    let modulus = modulus.clone().into();
    let centre = |residue: BigUint| super::driver::nearest_to_zero(residue.into(), &modulus);
    residues.map(|residue| residue.map(centre)).collect::<Option<Vec<BigInt>>>().map(Integers::from_big)
}
