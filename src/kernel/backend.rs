//! The choice of instruction set, made at run time.

use std::fmt;
use std::sync::OnceLock;

use super::lanes::Job;
use super::modulus::Modulus;
use super::portable::Portable;
use crate::runtime::{Error, Result};

/// An instruction set for the kernel that this processor has. All give identical results.
///
/// ```
/// use starshift::field::Backend;
///
/// assert!(Backend::available().contains(&Backend::selected()?));
/// # Ok::<(), starshift::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Backend(Kind);

/// Private, so that only detection can make a vector back end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "aarch64")]
    Neon,
    /// The others are not on offer: see [`Backend::for_pairs`].
    #[cfg(target_arch = "x86_64")]
    Avx2Pairs,
    #[cfg(target_arch = "x86_64")]
    Avx512Pairs,
    #[cfg(target_arch = "aarch64")]
    NeonPairs,
}

const VARIABLE: &str = "STARSHIFT_BACKEND";

impl Backend {
    pub(super) const PORTABLE: Self = Self(Kind::Portable);
    pub(super) const COUNT: usize = 5;
    /// The most residues that any back end holds in a vector.
    pub(super) const MAX_WIDTH: usize = 8;

    /// The back ends that this processor can run, fastest first.
    pub fn available() -> Vec<Self> {
        let detected = &[
            #[cfg(target_arch = "x86_64")]
            (is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512ifma"), Kind::Avx512),
            #[cfg(target_arch = "x86_64")]
            (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"), Kind::Avx2),
            #[cfg(target_arch = "aarch64")]
            (cfg!(target_endian = "little") && std::arch::is_aarch64_feature_detected!("neon"), Kind::Neon),
            (true, Kind::Portable),
        ];
        detected.iter().filter_map(|&(present, kind)| present.then_some(Self(kind))).collect()
    }

    /// The back end that the environment variable `STARSHIFT_BACKEND` names (`avx512`, `avx2`, `neon` or
    /// `portable`), or else the fastest. The library reads the variable once, on first use.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if the variable names none that is available. The library then uses
    /// the fastest.
    pub fn selected() -> Result<Self> {
        let available = Self::available();
        let Some(name) = std::env::var_os(VARIABLE).filter(|name| !name.is_empty()) else {
            return Ok(available[0]);
        };
        available.iter().copied().find(|backend| name == *backend.to_string()).ok_or_else(|| {
            let names: Vec<_> = available.iter().map(Self::to_string).collect();
            Error::invalid(format!("{VARIABLE} is {name:?}, but this processor has {}", names.join(", ")))
        })
    }

    #[inline]
    pub(crate) fn active() -> Self {
        static ACTIVE: OnceLock<Backend> = OnceLock::new();
        *ACTIVE.get_or_init(|| Self::selected().unwrap_or_else(|_| Self::available()[0]))
    }

    /// A number below [`COUNT`](Self::COUNT).
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    /// The back end that takes over products modulo a small prime, with two residues to a word.
    pub(super) fn for_pairs(self, _modulus: &Modulus) -> Option<Self> {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 if _modulus.bits <= 31 => Some(Self(Kind::Avx2Pairs)),
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 if _modulus.bits <= 31 => Some(Self(Kind::Avx512Pairs)),
            #[cfg(target_arch = "aarch64")]
            Kind::Neon if _modulus.bits <= 31 => Some(Self(Kind::NeonPairs)),
            _ => None,
        }
    }

    /// What [`Lanes::loose_product`](super::lanes::Lanes::loose_product) divides by.
    pub(super) fn product_divisor(self, modulus: &Modulus) -> u64 {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 => modulus.two_to_52,
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2Pairs | Kind::Avx512Pairs => modulus.two_to_32,
            #[cfg(target_arch = "aarch64")]
            Kind::NeonPairs => modulus.two_to_32,
            _ => 1,
        }
    }

    #[inline]
    pub(super) fn run(self, modulus: &Modulus, job: impl Job) {
        match self.0 {
            Kind::Portable => job.run(Portable(*modulus)),
            // SAFETY: only `available` makes this kind, after detecting AVX2 and FMA.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => unsafe { super::avx2::run(modulus, job) },
            // SAFETY: only `available` makes this kind, after detecting AVX-512 F and IFMA.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 => unsafe { super::avx512::run(modulus, job) },
            // SAFETY: only `for_pairs` makes this kind, from the one for AVX2.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2Pairs => unsafe { super::avx2::run_on_pairs(modulus, job) },
            // SAFETY: only `for_pairs` makes this kind, from the one for AVX-512.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512Pairs => unsafe { super::avx512::run_on_pairs(modulus, job) },
            // SAFETY: only `available` makes this kind, after detecting NEON.
            #[cfg(target_arch = "aarch64")]
            Kind::Neon => unsafe { super::neon::run(modulus, job) },
            // SAFETY: only `for_pairs` makes this kind, from the one for NEON.
            #[cfg(target_arch = "aarch64")]
            Kind::NeonPairs => unsafe { super::neon::run_on_pairs(modulus, job) },
        }
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self.0 {
            Kind::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 | Kind::Avx2Pairs => "avx2",
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 | Kind::Avx512Pairs => "avx512",
            #[cfg(target_arch = "aarch64")]
            Kind::Neon | Kind::NeonPairs => "neon",
        })
    }
}
