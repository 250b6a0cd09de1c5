//! Blocks of 512 samples, one bit each, and the few operations that sampling needs on them.

pub(super) const WORDS: usize = 8;

/// A block in memory, and the portable way to work on one.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(super) struct Block(pub [u64; WORDS]);

/// A block in registers. Every implementation gives the same bits.
pub(super) trait Lanes: Copy {
    fn load(block: Block) -> Self;
    fn store(self) -> Block;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn any(self) -> bool;
    // These work on each word of 64 bits.
    fn add(self, other: Self) -> Self;
    fn shift_left(self, bits: u32) -> Self;
    fn rotate_left(self, bits: u32) -> Self;
}

impl Block {
    pub const NONE: Self = Self([0; WORDS]);
    pub const ALL: Self = Self([u64::MAX; WORDS]);

    #[inline(always)]
    fn zip(mut self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        for word in 0..WORDS {
            self.0[word] = combine(self.0[word], other.0[word]);
        }
        self
    }
}

impl Lanes for Block {
    #[inline(always)]
    fn load(block: Block) -> Self {
        block
    }

    #[inline(always)]
    fn store(self) -> Block {
        self
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self.zip(other, |a, b| a & b)
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        self.zip(other, |a, b| a | b)
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        self.zip(other, |a, b| a ^ b)
    }

    #[inline(always)]
    fn any(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) != 0
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, u64::wrapping_add)
    }

    #[inline(always)]
    fn shift_left(self, bits: u32) -> Self {
        self.zip(self, |word, _| word << bits)
    }

    #[inline(always)]
    fn rotate_left(self, bits: u32) -> Self {
        self.zip(self, |word, _| word.rotate_left(bits))
    }
}
