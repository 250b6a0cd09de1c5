//! Lays the frontier out on a line, so that links only ever join neighbours.

use crate::reliability::Reliability;
use crate::reliability::exact::steps::Step;

/// Steps that the search for a line may retrace, for each step of the plan.
const RETRACING: usize = 200;

/// A word has two bits a node.
const MAX_WIDTH: usize = 20;

/// A step, at a place on the line.
#[derive(Clone, Copy, Debug)]
pub enum Transfer {
    Enter(usize),
    /// A link joins the node at this place to the node at the next.
    Link(usize, Reliability),
    Pass(usize, Reliability),
    Leave(usize),
}

/// Looks for a place for each entering node, such that every link joins neighbours.
pub fn moves(steps: &[Step]) -> Option<Vec<Transfer>> {
    // Each attempt is the number of steps taken, the last of their moves, and the slots in a row.
    let (mut attempts, mut moves) = (vec![(0, None, Vec::new())], Vec::new());
    let mut effort = RETRACING * steps.len();
    while let Some((taken, last, mut line)) = attempts.pop() {
        moves.truncate(taken);
        moves.extend(last);
        while let Some(next) = steps.get(moves.len()).and_then(|&step| on_line(step, &mut line)) {
            moves.push(next);
        }
        effort = effort.checked_sub(1 + moves.len() - taken)?;
        match steps.get(moves.len()) {
            None => return Some(moves),
            Some(Step::Enter) if line.len() < MAX_WIDTH => {
                attempts.extend((0..=line.len()).map(|place| {
                    let longer = [&line[..place], &[line.len()], &line[place..]].concat();
                    (moves.len(), Some(Transfer::Enter(place)), longer)
                }));
            }
            _ => {}
        }
    }
    None
}

/// Returns `None` for an entry, and for a link that would pass another node.
fn on_line(step: Step, line: &mut Vec<usize>) -> Option<Transfer> {
    let place = |slot: usize| line.iter().position(|&other| other == slot);
    match step {
        Step::Enter => None,
        Step::Pass(slot, link) => Some(Transfer::Pass(place(slot)?, link)),
        Step::Link(low, high, link) => {
            let (one, other) = (place(low)?, place(high)?);
            (one.abs_diff(other) == 1).then(|| Transfer::Link(one.min(other), link))
        }
        Step::Leave(slot) => {
            let (leaving, last) = (place(slot)?, place(line.len() - 1)?);
            line[last] = slot;
            line.remove(leaving);
            Some(Transfer::Leave(leaving))
        }
    }
}
