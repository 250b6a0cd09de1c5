//! Which nodes of the frontier are connected to each other, packed into one word.

/// The most nodes that a frontier can hold.
pub(super) const SLOTS: usize = 16;

pub(super) const ONES: u64 = 0x1111_1111_1111_1111;

/// Four bits a slot, naming the lowest slot of its block. Unused slots stand alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Partition(pub u64);

impl Partition {
    pub const ALL_APART: Self = Self(0xFEDC_BA98_7654_3210);

    #[inline]
    pub fn leader(self, slot: usize) -> u64 {
        self.0 >> (4 * slot) & 15
    }

    /// The lowest bit of each slot that `leader` leads.
    #[inline]
    pub fn members(self, leader: u64) -> u64 {
        let differing = self.0 ^ (leader * ONES);
        let differing = differing | differing >> 2;
        !(differing | differing >> 1) & ONES
    }

    /// Merges two slots' blocks, or `None` if they are one already.
    #[inline]
    pub fn join(self, left: usize, right: usize) -> Option<Self> {
        let (left, right) = (self.leader(left), self.leader(right));
        (left != right).then(|| Self(self.0 ^ (self.members(left.max(right)) * (left ^ right))))
    }

    /// Takes a slot out of its block, or `None` if it stands alone.
    #[inline]
    pub fn detach(self, slot: usize) -> Option<Self> {
        let leader = self.leader(slot);
        let others = self.members(leader) & !(1 << (4 * slot));
        (others != 0).then(|| {
            let heir = u64::from(others.trailing_zeros() / 4);
            Self(self.0 ^ (others * (leader ^ heir)) ^ (leader ^ slot as u64) << (4 * slot))
        })
    }

    /// Moves the node in slot `from` into the lone slot `to`.
    pub fn relocate(self, from: usize, to: usize) -> Self {
        self.join(from, to).and_then(|joined| joined.detach(from)).unwrap_or(self)
    }
}
