//! A cut, as the nodes on one side of it.

/// The smaller side of a cut, or of two equal sides the one without node 0. So equal cuts are equal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Side {
    words: Box<[u64]>,
    size: usize,
}

impl Side {
    /// The cut around `members`, among `nodes` nodes.
    pub fn of(nodes: usize, members: impl IntoIterator<Item = usize>) -> Self {
        let mut words = vec![0; nodes.div_ceil(64)];
        members.into_iter().for_each(|node| words[node / 64] |= 1 << (node % 64));
        Self::of_words(nodes, words.into())
    }

    /// The cut whose links are in just one of the two.
    pub fn sum(&self, other: &Self, nodes: usize) -> Self {
        Self::of_words(nodes, self.words.iter().zip(&other.words).map(|(a, b)| a ^ b).collect())
    }

    fn of_words(nodes: usize, mut words: Box<[u64]>) -> Self {
        let size: usize = words.iter().map(|word| word.count_ones() as usize).sum();
        if 2 * size + (words[0] & 1) as usize <= nodes {
            return Self { words, size };
        }
        for (word, first) in words.iter_mut().zip((0..).step_by(64)) {
            *word ^= u64::MAX >> (64 - (nodes - first).min(64));
        }
        Self { words, size: nodes - size }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    #[inline]
    pub fn contains(&self, node: usize) -> bool {
        self.words[node / 64] >> (node % 64) & 1 == 1
    }

    #[inline]
    pub fn separates(&self, [source, target]: [usize; 2]) -> bool {
        self.contains(source) != self.contains(target)
    }

    pub fn members(&self) -> impl Iterator<Item = usize> {
        self.words.iter().zip((0..).step_by(64)).flat_map(|(&word, first)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |it| first + it.trailing_zeros() as usize)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_side_and_the_rest_are_one_cut() {
        for (nodes, size) in [(6, 3), (64, 1), (70, 35), (130, 66)] {
            let (side, rest) = (Side::of(nodes, 0..size), Side::of(nodes, size..nodes));
            assert_eq!(side, rest);
            assert_eq!(side.members().count(), size.min(nodes - size));
            assert_eq!(side.sum(&Side::of(nodes, [size]), nodes), Side::of(nodes, 0..=size));
        }
    }
}
