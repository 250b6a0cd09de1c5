//! The choice of vector instructions, made at run time. This is the project's only `unsafe`.

#![allow(unsafe_code, reason = "calling a `target_feature` function is unsafe in any form")]

use super::kernel::Simulation;

/// A set of vector instructions that this processor is known to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VectorPath(Instructions);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Instructions {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl VectorPath {
    /// The paths that this processor can run, from the portable one to the widest.
    pub fn available() -> impl Iterator<Item = Self> {
        let detected = [
            (Instructions::Portable, true),
            #[cfg(target_arch = "x86_64")]
            (Instructions::Avx2, is_x86_feature_detected!("avx2")),
            #[cfg(target_arch = "x86_64")]
            (Instructions::Avx512, is_x86_feature_detected!("avx512f")),
        ];
        detected.into_iter().filter_map(|(instructions, found)| found.then_some(Self(instructions)))
    }

    pub(super) fn widest() -> Self {
        Self::available().last().unwrap_or(Self(Instructions::Portable))
    }

    /// `portable`, `avx2` or `avx512`.
    pub fn name(self) -> &'static str {
        match self.0 {
            Instructions::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => "avx2",
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => "avx512",
        }
    }

    pub(super) fn count_failures(
        self,
        simulation: &mut Simulation,
        nodes: usize,
        samples: u64,
    ) -> u64 {
        match self.0 {
            Instructions::Portable => simulation.count_failures(nodes, samples),
            // SAFETY: only `available` makes this path, after detecting AVX2.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { with_avx2(simulation, nodes, samples) },
            // SAFETY: only `available` makes this path, after detecting AVX-512F.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { with_avx512(simulation, nodes, samples) },
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn with_avx2(simulation: &mut Simulation, nodes: usize, samples: u64) -> u64 {
    simulation.count_failures(nodes, samples)
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f")]
fn with_avx512(simulation: &mut Simulation, nodes: usize, samples: u64) -> u64 {
    simulation.count_failures(nodes, samples)
}
