//! Instruction sets, and the choice among them at run time.

use fearless_simd::{Level, prelude::*};

use crate::control::Error;

/// The variable of the environment that may name an instruction set.
const VARIABLE: &str = "TAKEOVER_SIMD";

/// Work that is compiled once for each instruction set. `WIDE` is the tile, in words, in which messages move.
/// `SHORT` promises messages of 4 words, so that loops over them can vanish.
pub(crate) trait Task {
    type Output;
    fn run<S: Simd, const WIDE: usize, const SHORT: bool>(self, simd: S) -> Self::Output;
}

/// An instruction set that this processor has.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Isa {
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
    Portable(fearless_simd::Fallback),
}

impl Isa {
    /// Every one that is available, fastest first.
    pub fn available() -> Vec<Self> {
        let level = Level::new();
        let found = [
            #[cfg(target_arch = "x86_64")]
            level.as_avx512().map(Self::Avx512),
            #[cfg(target_arch = "x86_64")]
            level.as_avx2().map(Self::Avx2),
            #[cfg(target_arch = "aarch64")]
            level.as_neon().map(Self::Neon),
            Some(Self::Portable(fearless_simd::Fallback::new())),
        ];
        found.into_iter().flatten().collect()
    }

    /// The one that `TAKEOVER_SIMD` names, or else the fastest.
    pub fn chosen() -> Result<Self, Error> {
        let wanted = std::env::var_os(VARIABLE).unwrap_or_default();
        Self::named(&wanted.to_string_lossy(), &Self::available())
    }

    /// The one among `available` that has this name. An empty name takes the first.
    fn named(name: &str, available: &[Self]) -> Result<Self, Error> {
        let name = name.trim();
        let is_wanted = |isa: &&Self| name.is_empty() || isa.name().eq_ignore_ascii_case(name);
        available.iter().find(is_wanted).copied().ok_or_else(|| {
            let names: Vec<_> = available.iter().map(|isa| isa.name()).collect();
            Error::Refused(format!(
                "{VARIABLE} is {name:?}, but this processor serves only {}; name one of those, or unset it",
                names.join(", ")
            ))
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => "neon",
            Self::Portable(_) => "portable",
        }
    }

    /// Runs `task` on messages of `length` words, a power of two from 4 on.
    pub fn run<T: Task>(self, length: usize, task: T) -> T::Output {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(simd) if length == 4 => enter::<_, _, 4, true>(simd, task),
            // Only AVX-512 has the registers for a tile of 16 × 16.
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(simd) if length >= 16 => enter::<_, _, 16, false>(simd, task),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(simd) => enter::<_, _, 4, false>(simd, task),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd) if length == 4 => enter::<_, _, 4, true>(simd, task),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd) => enter::<_, _, 4, false>(simd, task),
            #[cfg(target_arch = "aarch64")]
            Self::Neon(simd) => enter::<_, _, 4, false>(simd, task),
            Self::Portable(simd) => enter::<_, _, 4, false>(simd, task),
        }
    }

    /// Runs a task that moves no messages, or none of under 16 words. It is compiled for one tile only.
    pub fn run_plain<T: Task>(self, task: T) -> T::Output {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(simd) => enter::<_, _, 16, false>(simd, task),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd) => enter::<_, _, 4, false>(simd, task),
            #[cfg(target_arch = "aarch64")]
            Self::Neon(simd) => enter::<_, _, 4, false>(simd, task),
            Self::Portable(simd) => enter::<_, _, 4, false>(simd, task),
        }
    }
}

fn enter<S: Simd, T: Task, const WIDE: usize, const SHORT: bool>(simd: S, task: T) -> T::Output {
    simd.vectorize(
        #[inline(always)]
        || task.run::<S, WIDE, SHORT>(simd),
    )
}

/// The name of the vector instructions that the methods will use: those that the variable `TAKEOVER_SIMD` names, or
/// else the fastest. It is an error if that variable names none that this processor has.
pub fn instructions() -> Result<&'static str, Error> {
    Isa::chosen().map(Isa::name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_is_mistyped_or_not_served_is_refused_with_those_that_are() {
        let portable = [Isa::Portable(fearless_simd::Fallback::new())];
        for name in ["", "portable", " Portable "] {
            assert_eq!(Isa::named(name, &portable).unwrap().name(), "portable");
        }
        for name in ["avx2", "potrable"] {
            let error = Isa::named(name, &portable).unwrap_err().to_string();
            assert!(
                error.contains(name) && error.contains("only portable"),
                "{error}"
            );
        }
    }
}
