//! A k-d tree of the nodes' places, which rules out most of the unlisted links without making them.

use crate::branch_and_cut::context::Context;
use crate::sort::sort_by_number;

/// A cell is not split further if it has no more nodes than this.
const NODES_PER_LEAF: usize = 8;

/// A straight line may be this share too long, by rounding.
const PLACE_ERROR: f64 = 1e-7;

type Place = [f64; 3];

pub(super) struct Places {
    /// The places and the allowance, in the problem's own unit of cost.
    places: Vec<Place>,
    allowance: f64,
    /// The nodes, with those of each cell side by side.
    nodes: Vec<usize>,
    /// The first cell holds all the nodes.
    cells: Vec<Cell>,
}

struct Cell {
    nodes: std::ops::Range<usize>,
    corners: [Place; 2],
    halves: Option<[usize; 2]>,
}

impl Places {
    /// Returns `None` if all the links are listed. Without places, all the nodes stand at one.
    pub fn of(context: &Context) -> Option<Self> {
        let (count, unit) = (context.problem.network().nodes(), context.unit.in_users(1.0));
        let (places, allowance) =
            context.problem.unlisted()?.places().unwrap_or((vec![[0.0; 3]; count], 0.0));
        let places = places.into_iter().map(|place| place.map(|it| it / unit)).collect();
        let mut tree = Self {
            places,
            allowance: allowance / unit,
            nodes: (0..count).collect(),
            cells: Vec::new(),
        };
        tree.add_cell(0..count);
        Some(tree)
    }

    fn add_cell(&mut self, nodes: std::ops::Range<usize>) -> usize {
        let spans = [0, 1, 2].map(|axis| {
            extremes(self.nodes[nodes.clone()].iter().map(|&it| self.places[it][axis]))
        });
        let (cell, corners) = (self.cells.len(), [0, 1].map(|end| spans.map(|span| span[end])));
        self.cells.push(Cell { nodes: nodes.clone(), corners, halves: None });
        if nodes.len() > NODES_PER_LEAF {
            let widest =
                (0..3).max_by_key(|&axis| (spans[axis][1] - spans[axis][0]).to_bits()).unwrap_or(0);
            sort_by_number(&mut self.nodes[nodes.clone()], |&node| self.places[node][widest]);
            let middle = nodes.start.midpoint(nodes.end);
            self.cells[cell].halves =
                Some([nodes.start..middle, middle..nodes.end].map(|it| self.add_cell(it)));
        }
        cell
    }

    /// For each cell, the least and the greatest value of its nodes.
    pub fn extremes(&self, value: impl Fn(usize) -> f64) -> Vec<[f64; 2]> {
        let of_cell =
            |cell: &Cell| extremes(self.nodes[cell.nodes.clone()].iter().map(|&node| value(node)));
        self.cells.iter().map(of_cell).collect()
    }

    /// Gives `visit` each node with the least that a link from `source` to it costs. It leaves out the cells to
    /// which every link costs at least their `reach`.
    pub fn visit_within(
        &self,
        source: usize,
        reach: impl Fn(usize) -> f64,
        mut visit: impl FnMut(usize, f64),
    ) {
        let mut waiting = vec![0];
        while let Some(index) = waiting.pop() {
            let Cell { nodes, corners, halves } = &self.cells[index];
            match halves {
                _ if self.least_cost(source, *corners) >= reach(index) => {}
                Some(halves) => waiting.extend(halves),
                None => {
                    let others = self.nodes[nodes.clone()].iter().filter(|&&node| node != source);
                    others.for_each(|&node| {
                        visit(node, self.least_cost(source, [self.places[node]; 2]))
                    });
                }
            }
        }
    }

    #[inline]
    fn least_cost(&self, source: usize, [low, high]: [Place; 2]) -> f64 {
        let from = self.places[source];
        let square =
            |axis: usize| (low[axis] - from[axis]).max(from[axis] - high[axis]).max(0.0).powi(2);
        ((square(0) + square(1) + square(2)).sqrt() * (1.0 - PLACE_ERROR) - self.allowance).max(0.0)
    }
}

fn extremes(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values
        .fold([f64::INFINITY, f64::NEG_INFINITY], |[least, most], it| [least.min(it), most.max(it)])
}
