//! Families of fields, for the driver to draw on.

use std::fmt;

use super::member::Member;
use crate::field::ark::{Bls381Scalar, Bn254Scalar, Goldilocks};
use crate::field::{Liftable, Ntt63, Ntt207, Ntt247, RunTimeCheng};

/// The fields that the [CRT driver](super) may use, in order of preference.
///
/// The driver takes members until the product of their characteristics exceeds twice the bound on the
/// results, and passes over one in which the circuit cannot be built. If the fields run out, it splits the
/// inputs of a convolution into digits, so one field of odd characteristic serves integers of any size.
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
    pub(super) reserves: Vec<Member>,
    /// Whether further NTT primes follow the members.
    pub(super) is_endless: bool,
    /// Whether the automatic choice of an engine must keep to the paper's algorithms.
    pub(crate) paper_only: bool,
}

impl Family {
    /// A family with no members yet. Reports and errors call it `name`.
    pub fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            members: Vec::new(),
            reserves: Vec::new(),
            is_endless: false,
            paper_only: false,
        }
    }

    /// Adds `F` as the last choice. Of members with one characteristic, the driver uses only one.
    ///
    /// A field such as [`ModP`](crate::field::ModP) is added with the prime that is chosen at this call.
    #[must_use]
    pub fn with<F: Liftable>(mut self) -> Self {
        self.members.push(Member::of::<F>());
        self
    }

    /// Adds `F` as a reserve: a slow field, for when the members cannot do the job in any way.
    ///
    /// If a circuit has asked for an element of some order, only a reserve whose
    /// [`proven_order`](crate::field::Field::proven_order) reaches that is tried.
    #[must_use]
    pub fn with_reserve<F: Liftable>(mut self) -> Self {
        self.reserves.push(Member::of::<F>());
        self
    }

    /// Lets the driver go on after the members with as many NTT primes of 50 bits as the results call for. They are
    /// drawn from a fixed sequence, and have the vector arithmetic of [`Ntt`](crate::field::Ntt).
    #[must_use]
    pub fn with_further_primes(self) -> Self {
        Self { is_endless: true, ..self }
    }

    /// Three NTT primes of 50 bits and [further ones](Self::with_further_primes) without end, with a 255-bit prime in
    /// reserve. The fastest, and the default.
    pub fn ntt() -> Self {
        Self::new("ntt")
            .with::<Ntt63>()
            .with::<Ntt247>()
            .with::<Ntt207>()
            .with_further_primes()
            .with_reserve::<Bls381Scalar>()
    }

    /// Cheng's extension fields, for each prime from 23 to 257.
    ///
    /// As in the paper, the driver picks them from the input: as many primes as the size Δ of the values calls
    /// for, and primes above log N for indices that span N. It tries the small ones first, since they are
    /// far quicker and their nodes hardly ever collide.
    ///
    /// With this family, exact matching and convolution take [`Engine::Auto`](crate::Engine::Auto) to mean
    /// [`Engine::Scaling`](crate::Engine::Scaling): they run as in the paper, and far more slowly.
    pub fn cheng() -> Self {
        let members =
            RunTimeCheng::each_field(|bytes| Member::of::<RunTimeCheng>().with_element_bytes(bytes));
        Self { members, paper_only: true, ..Self::new("cheng") }
    }

    /// arkworks' arithmetic: Goldilocks and the scalar field of BN254, with that of BLS12-381 in reserve.
    pub fn ark() -> Self {
        Self::new("ark").with::<Goldilocks>().with::<Bn254Scalar>().with_reserve::<Bls381Scalar>()
    }

    /// The family's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The names of the members, in order.
    pub fn members(&self) -> Vec<String> {
        self.members.iter().map(Member::name).collect()
    }

    /// The names of the reserves, in order.
    pub fn reserves(&self) -> Vec<String> {
        self.reserves.iter().map(Member::name).collect()
    }

    /// Whether the members can tell 1 from -1, which is the least that any count needs.
    pub(crate) fn can_count(&self) -> bool {
        self.members.iter().any(|member| member.word_bound() > 0)
    }

    /// The largest magnitude of results that the first member returns alone, and as words.
    pub(crate) fn word_bound(&self) -> u64 {
        self.members.first().map_or(0, Member::word_bound)
    }

    /// The two-adicity of the first member.
    pub(crate) fn two_adicity(&self) -> u32 {
        self.members.first().map_or(0, Member::two_adicity)
    }

    /// The bytes in an element of the first member.
    pub(crate) fn element_bytes(&self) -> usize {
        self.members.first().map_or(8, |member| member.element_bytes)
    }
}

impl fmt::Debug for Family {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {:?}", self.name, self.members())
    }
}
