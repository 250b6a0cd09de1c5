//! Which problems are small enough for the tree of branch and cut.

use crate::Problem;

/// A proof is likely on up to this many links, whatever the number of nodes.
const PROOF_LINKS: usize = 120;
/// A tree raises the bound on up to this many nodes.
const TREE_NODES: usize = 150;

pub(super) fn is_small(problem: &Problem, nodes: usize) -> bool {
    problem.network().nodes() <= nodes || problem.network().links().len() <= PROOF_LINKS
}

/// Whether branch and cut goes on past its root.
pub(super) fn has_tree(problem: &Problem) -> bool {
    is_small(problem, TREE_NODES) && problem.unlisted().is_none()
}
