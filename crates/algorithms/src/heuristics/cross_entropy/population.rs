//! One iteration's networks, ranked by score.

use crate::network::Design;

#[derive(Clone)]
pub(super) struct Member {
    pub design: Design,
    /// The cost, with a penalty where the algorithm has one.
    pub score: f64,
}

pub(super) struct Population {
    members: Vec<Member>,
    /// Scores and places of the members, in the order of the last ranking.
    ranking: Vec<(u64, usize)>,
    /// The best of the iteration before.
    elite: Vec<Member>,
}

impl Population {
    /// The designs get their memory when they are first drawn, since a short run may never need it.
    pub fn new(size: usize) -> Self {
        let blank = Member { design: Design::default(), score: f64::INFINITY };
        Self { members: vec![blank; size], ranking: Vec::new(), elite: Vec::new() }
    }

    /// ceil(rho * N), where rounding must not turn 0.07 * 100 into 8.
    pub fn quantile(&self, rho: f64) -> usize {
        ((rho * self.members.len() as f64 - 1e-9).ceil() as usize).max(1)
    }

    pub fn members(&mut self) -> &mut [Member] {
        &mut self.members
    }

    /// The elitist strategy: the worst give way to those that [`Self::keep_elite`] put by.
    pub fn admit_elite(&mut self) {
        if !self.elite.is_empty() {
            let survivors = self.members.len() - self.elite.len();
            self.partition_at(survivors);
            self.ranking[survivors..].sort_unstable();
            for (elite, &(_, place)) in self.elite.iter_mut().zip(&self.ranking[survivors..]) {
                std::mem::swap(elite, &mut self.members[place]);
            }
        }
    }

    /// Puts the `count` best by for the next iteration.
    pub fn keep_elite(&mut self, count: usize) {
        self.partition_at(count - 1);
        self.elite.resize_with(count, || self.members[0].clone());
        self.ranking[..count].sort_unstable();
        for (elite, &(_, place)) in self.elite.iter_mut().zip(&self.ranking) {
            elite.design.copy_from(&self.members[place].design);
            elite.score = self.members[place].score;
        }
    }

    /// The `count` best networks.
    pub fn best(&mut self, count: usize) -> impl ExactSizeIterator<Item = &Design> {
        self.partition_at(count - 1);
        self.ranking.truncate(count);
        self.ranked()
    }

    /// The `count` best networks, and all that tie with the last of them (eq. 15).
    pub fn no_worse_than(&mut self, count: usize) -> impl ExactSizeIterator<Item = &Design> {
        self.partition_at(count - 1);
        let threshold = self.ranking[count - 1].0;
        self.ranking.retain(|&(score, _)| score <= threshold);
        self.ranked()
    }

    fn ranked(&self) -> impl ExactSizeIterator<Item = &Design> {
        self.ranking.iter().map(|&(_, place)| &self.members[place].design)
    }

    /// Ranks just enough to put the member of this rank in its place. Scores are not negative,
    /// so their bits sort as they do. The order on either side may change between Rust releases:
    /// whoever depends on it sorts it.
    fn partition_at(&mut self, rank: usize) {
        self.ranking.clear();
        self.ranking.extend(self.members.iter().map(|member| member.score.to_bits()).zip(0..));
        self.ranking.select_nth_unstable(rank);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn score(population: &mut Population, scores: [f64; 5]) {
        population.members().iter_mut().zip(scores).for_each(|(member, new)| member.score = new);
    }

    #[test]
    fn the_worst_give_way_to_the_last_iterations_best_and_ties_join_the_update() {
        let mut population = Population::new(5);
        score(&mut population, [9.0, 1.0, 7.0, 4.0, 8.0]);
        population.keep_elite(2);
        score(&mut population, [4.0, 20.0, 4.0, 30.0, 5.0]);
        population.admit_elite();
        let scores: Vec<_> = population.members().iter().map(|member| member.score).collect();
        assert_eq!(scores, [4.0, 1.0, 4.0, 4.0, 5.0]);
        assert_eq!(population.no_worse_than(2).len(), 4);
        assert_eq!(population.best(2).len(), 2);
    }

    #[test]
    fn the_quantile_is_not_pushed_up_by_rounding() {
        let population = Population::new(100);
        assert_eq!([0.07, 0.055, 1e-12, 1.0].map(|rho| population.quantile(rho)), [7, 6, 1, 100]);
    }
}
