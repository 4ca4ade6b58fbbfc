//! Families of fields.

/// The fields that the CRT driver draws on.
#[derive(Clone, Debug)]
pub struct Family(&'static str);

impl Family {
    /// Word-sized NTT primes.
    pub fn ntt() -> Self {
        Self("ntt")
    }
    /// Cheng's extension fields.
    pub fn cheng() -> Self {
        Self("cheng")
    }
    /// arkworks prime fields.
    pub fn ark() -> Self {
        Self("ark")
    }
    /// The family's name.
    pub fn name(&self) -> &str {
        self.0
    }
}
