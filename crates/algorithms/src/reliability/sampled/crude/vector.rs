//! The choice of vector instructions, made at run time. This is the crate's only `unsafe`.

#![allow(unsafe_code, reason = "instructions that a processor may lack have no safe interface")]

use super::lanes::Block;
use super::simulation::Simulation;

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
            (
                Instructions::Avx2,
                is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt"),
            ),
            #[cfg(target_arch = "x86_64")]
            (
                Instructions::Avx512,
                is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("popcnt"),
            ),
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
            Instructions::Portable => simulation.count_failures::<Block>(nodes, samples),
            // SAFETY: only `available` makes this path, after detecting AVX2.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { x86::with_avx2(simulation, nodes, samples) },
            // SAFETY: only `available` makes this path, after detecting AVX-512F.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { x86::with_avx512(simulation, nodes, samples) },
        }
    }
}

/// Left to itself, the compiler vectorises the portable code only in part.
///
/// SAFETY, for the whole module: the two types are private, and are used only inside the functions
/// that enable their instructions. Both are 64 bytes of plain bits, as a block is.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::super::lanes::Lanes;
    use super::{Block, Simulation};

    #[target_feature(enable = "avx2,popcnt")]
    pub fn with_avx2(simulation: &mut Simulation, nodes: usize, samples: u64) -> u64 {
        simulation.count_failures::<Avx2>(nodes, samples)
    }

    #[target_feature(enable = "avx512f,popcnt")]
    pub fn with_avx512(simulation: &mut Simulation, nodes: usize, samples: u64) -> u64 {
        simulation.count_failures::<Avx512>(nodes, samples)
    }

    #[derive(Clone, Copy)]
    #[repr(C)]
    struct Avx2(__m256i, __m256i);

    impl Lanes for Avx2 {
        #[inline(always)]
        fn load(block: Block) -> Self {
            unsafe { transmute(block) }
        }

        #[inline(always)]
        fn store(self) -> Block {
            unsafe { transmute(self) }
        }

        #[inline(always)]
        fn and(self, other: Self) -> Self {
            unsafe { Self(_mm256_and_si256(self.0, other.0), _mm256_and_si256(self.1, other.1)) }
        }

        #[inline(always)]
        fn or(self, other: Self) -> Self {
            unsafe { Self(_mm256_or_si256(self.0, other.0), _mm256_or_si256(self.1, other.1)) }
        }

        #[inline(always)]
        fn xor(self, other: Self) -> Self {
            unsafe { Self(_mm256_xor_si256(self.0, other.0), _mm256_xor_si256(self.1, other.1)) }
        }

        #[inline(always)]
        fn any(self) -> bool {
            unsafe { _mm256_testz_si256(self.0, self.0) & _mm256_testz_si256(self.1, self.1) == 0 }
        }

        #[inline(always)]
        fn add(self, other: Self) -> Self {
            unsafe { Self(_mm256_add_epi64(self.0, other.0), _mm256_add_epi64(self.1, other.1)) }
        }

        #[inline(always)]
        fn shift_left(self, bits: u32) -> Self {
            let other = Self::load(Block([bits.into(); _]));
            unsafe { Self(_mm256_sllv_epi64(self.0, other.0), _mm256_sllv_epi64(self.1, other.1)) }
        }

        #[inline(always)]
        fn rotate_left(self, bits: u32) -> Self {
            let other = Self::load(Block([(64 - bits).into(); _]));
            self.shift_left(bits).or(unsafe {
                Self(_mm256_srlv_epi64(self.0, other.0), _mm256_srlv_epi64(self.1, other.1))
            })
        }
    }

    #[derive(Clone, Copy)]
    #[repr(C)]
    struct Avx512(__m512i);

    impl Lanes for Avx512 {
        #[inline(always)]
        fn load(block: Block) -> Self {
            unsafe { transmute(block) }
        }

        #[inline(always)]
        fn store(self) -> Block {
            unsafe { transmute(self) }
        }

        #[inline(always)]
        fn and(self, other: Self) -> Self {
            unsafe { Self(_mm512_and_si512(self.0, other.0)) }
        }

        #[inline(always)]
        fn or(self, other: Self) -> Self {
            unsafe { Self(_mm512_or_si512(self.0, other.0)) }
        }

        #[inline(always)]
        fn xor(self, other: Self) -> Self {
            unsafe { Self(_mm512_xor_si512(self.0, other.0)) }
        }

        #[inline(always)]
        fn any(self) -> bool {
            unsafe { _mm512_test_epi64_mask(self.0, self.0) != 0 }
        }

        #[inline(always)]
        fn add(self, other: Self) -> Self {
            unsafe { Self(_mm512_add_epi64(self.0, other.0)) }
        }

        #[inline(always)]
        fn shift_left(self, bits: u32) -> Self {
            unsafe { Self(_mm512_sllv_epi64(self.0, _mm512_set1_epi64(bits.into()))) }
        }

        #[inline(always)]
        fn rotate_left(self, bits: u32) -> Self {
            unsafe { Self(_mm512_rolv_epi64(self.0, _mm512_set1_epi64(bits.into()))) }
        }
    }
}
