//! Biconnected components.

/// Groups links, given by their ends, into blocks. A block of one link is a bridge.
pub(crate) fn blocks(nodes: usize, ends: &[[usize; 2]]) -> Vec<Vec<usize>> {
    let mut unexplored = vec![Vec::new(); nodes];
    for (link, &[source, target]) in ends.iter().enumerate() {
        unexplored[source].push((target, link));
        unexplored[target].push((source, link));
    }
    let mut depth: Vec<Option<usize>> = vec![None; nodes];
    let mut explored = vec![false; ends.len()];
    let (mut blocks, mut pending) = (Vec::new(), Vec::new());
    for root in 0..nodes {
        depth[root].get_or_insert(0);
        // An explicit stack, since a long path would overflow the call stack.
        let mut path = vec![Frame { node: root, shallowest: 0, first_link: 0 }];
        while let Some(mut frame) = path.pop() {
            if let Some((neighbour, link)) = unexplored[frame.node].pop() {
                let mut child = None;
                if !std::mem::replace(&mut explored[link], true) {
                    if let Some(reached) = depth[neighbour] {
                        frame.shallowest = frame.shallowest.min(reached);
                    } else {
                        let shallowest = path.len() + 1;
                        depth[neighbour] = Some(shallowest);
                        child =
                            Some(Frame { node: neighbour, shallowest, first_link: pending.len() });
                    }
                    pending.push(link);
                }
                path.push(frame);
                path.extend(child);
            } else if let Some(parent_depth) = path.len().checked_sub(1) {
                if frame.shallowest >= parent_depth {
                    blocks.push(pending.split_off(frame.first_link));
                }
                let parent = &mut path[parent_depth];
                parent.shallowest = parent.shallowest.min(frame.shallowest);
            }
        }
    }
    blocks
}

/// The links that are each the only way between their ends.
pub(crate) fn bridges(nodes: usize, ends: impl Iterator<Item = [usize; 2]>) -> Vec<usize> {
    let blocks = blocks(nodes, &ends.collect::<Vec<_>>());
    blocks.into_iter().filter(|block| block.len() == 1).flatten().collect()
}

struct Frame {
    node: usize,
    /// The least depth that a link from this node's subtree reaches.
    shallowest: usize,
    /// The position of the link into this node among the pending links.
    first_link: usize,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cut_nodes_part_blocks_and_parallel_links_are_no_bridge() {
        let ends = [[0, 1], [1, 2], [2, 0], [2, 3], [3, 4], [4, 3], [5, 6]];
        let mut found = blocks(7, &ends);
        found.iter_mut().for_each(|block| block.sort_unstable());
        found.sort();
        assert_eq!(found, [vec![0, 1, 2], vec![3], vec![4, 5], vec![6]]);
    }
}
