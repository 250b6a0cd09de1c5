//! The states of one part of a network, and how two parts join.
//!
//! For a service, a state also says whether the part holds the *chosen site*, and in which block. The outcome
//! is whether that one site is served (see `sites.rs`).

use rustc_hash::FxHashMap;

use super::tree::Variable;
use crate::parallel;
use crate::reliability::exact::limits::{Limits, OutOfReach};
use crate::reliability::exact::partition::{ONES, Partition, SLOTS};
use crate::reliability::{Reliability, System};

/// A state in the list and in its index, with room for both to double.
pub const BYTES_PER_STATE: usize = 100;

/// A state has room for so many gates.
pub const GATE_FLAGS: u32 = ONES.count_zeros();

/// A join is shared among threads if the smaller table has this many states and the larger its
/// square, in this many chunks.
const SHARED_JOIN: usize = 48;
const CHUNKS: usize = 4;

/// Pairs of states between two looks at the clock and the memory.
const PAIRS_PER_LOOK: usize = 1 << 12;

/// No partition has these bits. In their place they say that the outcome is settled.
const FAILED: Partition = Partition(u64::MAX);
const JOINED: Partition = Partition(u64::MAX - 1);

/// This variable stays on every border. Its slot is in the block of the chosen site, or else stands alone.
const CHOSEN_SITE: Variable = Variable::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct State {
    partition: Partition,
    /// A slot's lowest bit is set if its block holds a terminal. The others are for gates, and are
    /// set if the gate is down.
    flags: u64,
}

impl State {
    fn is_settled(self) -> bool {
        self.partition.0 >= JOINED.0
    }

    /// The outcome of a state of the whole network. One in which no site is chosen has none.
    pub fn outcome(self) -> Reliability {
        match self.partition {
            JOINED => Reliability::PERFECT,
            FAILED => Reliability::NONE,
            _ => Reliability::ZERO,
        }
    }

    /// `bit` is that of the chosen site's slot, if the table has one.
    #[inline]
    fn holds_site(self, bit: Option<u64>) -> bool {
        bit.is_some_and(|bit| self.is_settled() || self.partition.detach(slot(bit)).is_some())
    }

    /// Whether this state of a link leaves its ends apart.
    pub fn is_apart(self) -> bool {
        self.partition == Partition::ALL_APART
    }
}

/// Each variable of the border has one bit of the flags. A node's is the lowest of its slot.
type Layout = Vec<(Variable, u64)>;

fn slot(bit: u64) -> usize {
    bit.trailing_zeros() as usize / 4
}

fn each_bit(mut bits: u64) -> impl Iterator<Item = u64> {
    std::iter::from_fn(move || {
        let lowest = bits & bits.wrapping_neg();
        bits ^= lowest;
        (lowest != 0).then_some(lowest)
    })
}

/// Two tables must agree on the gates that they share. But a group that is one cause of many adds its flags
/// to those of the other causes, and only a link has to agree with them. That is right only in a chain in which each
/// group comes before all its links, so such a chain must never be annealed.
#[derive(Clone, Copy, Default, PartialEq)]
enum Role {
    Link,
    OneCauseOfMany,
    #[default]
    Other,
}

#[derive(Default)]
pub struct Table {
    layout: Layout,
    /// The terminals that are inside it, and off its border.
    inner_terminals: usize,
    role: Role,
    /// Each state's probability, given the state of the gates whose own leaf is elsewhere.
    pub states: Vec<(State, f64)>,
}

impl Table {
    /// A link in more gates than this has too many states.
    const MOST_GATES: usize = 16;

    pub fn of_link(
        system: &System,
        link: usize,
        border: &[(Variable, usize)],
    ) -> Result<Self, OutOfReach> {
        if border.len() > 2 + Self::MOST_GATES {
            return Err(OutOfReach);
        }
        let bits = each_bit(ONES).take(2).chain(each_bit(!ONES));
        let layout: Layout = border.iter().map(|it| it.0).zip(bits).collect();
        let marks = layout[..2].iter().filter(|it| system.is_terminal[it.0]).map(|it| it.1).sum();
        let Reliability { up, down } = system.connections[link].reliability;
        let mut states = vec![(State { partition: Partition::ALL_APART, flags: marks }, 1.0)];
        for &(_, gate) in &layout[2..] {
            states.extend_from_within(..);
            let half = states.len() / 2;
            states[half..].iter_mut().for_each(|(state, _)| state.flags |= gate);
        }
        states[0].1 = down;
        let both = if marks == 0 { 0 } else { layout[0].1 | layout[1].1 };
        let joined =
            Partition::ALL_APART.join(0, 1).map(|partition| State { partition, flags: both });
        states.extend(joined.map(|state| (state, up)));
        Ok(Self { layout, inner_terminals: 0, role: Role::Link, states })
    }

    /// Appends to a link's states a copy of them for each of these sites, in which that site is the chosen one.
    pub fn add_sites(&mut self, guests: impl Iterator<Item = Guest>) {
        let plain = self.states.len();
        for Guest { node, gate, weight } in guests {
            if self.bit_of(CHOSEN_SITE).is_none() {
                self.layout.extend(each_bit(ONES).nth(2).map(|bit| (CHOSEN_SITE, bit)));
            }
            let [own, chosen, own_gate] = [Some(node), Some(CHOSEN_SITE), gate]
                .map(|variable| variable.and_then(|it| self.bit_of(it)).unwrap_or(0));
            for index in 0..plain {
                let (State { partition, flags }, probability) = self.states[index];
                let state = if flags & (own_gate | own) == 0 {
                    let partition = partition.join(slot(own), slot(chosen)).unwrap_or(partition);
                    State { partition, flags }
                } else {
                    let partition = if flags & own_gate == 0 { JOINED } else { FAILED };
                    State { partition, flags: flags & !ONES }
                };
                self.states.push((state, probability * weight));
            }
        }
    }

    fn bit_of(&self, variable: Variable) -> Option<u64> {
        self.layout.iter().find(|it| it.0 == variable).map(|it| it.1)
    }

    /// A gate that is down sets all the variables of its `border`. If they are not its `own`, others may set
    /// them too.
    pub fn of_gate(
        own: Variable,
        border: &[(Variable, usize)],
        reliability: Reliability,
    ) -> Result<Self, OutOfReach> {
        let layout: Layout = border.iter().map(|it| it.0).zip(each_bit(!ONES)).collect();
        if layout.len() < border.len() {
            return Err(OutOfReach);
        }
        let states = [(0, reliability.up), (layout.iter().map(|it| it.1).sum(), reliability.down)];
        let states = states
            .map(|(flags, weight)| (State { partition: Partition::ALL_APART, flags }, weight))
            .into();
        let role = if border[0].0 == own { Role::Other } else { Role::OneCauseOfMany };
        Ok(Self { layout, inner_terminals: 0, role, states })
    }

    /// The part with nothing in it.
    pub fn empty() -> Self {
        let states = vec![(State { partition: Partition::ALL_APART, flags: 0 }, 1.0)];
        Self { states, ..Self::default() }
    }
}

/// A site, in the table of the one link at which it can be chosen.
#[derive(Clone, Copy)]
pub struct Guest {
    pub node: usize,
    /// The gate that is the site's own failure.
    pub gate: Option<Variable>,
    pub weight: f64,
}

/// The table of a link or a gate, and the network's reliability given each of its states.
pub struct Leaf {
    pub table: Table,
    pub outcomes: Vec<Reliability>,
}

/// A state of the smaller table, in the slots of the larger.
struct Addition {
    index: usize,
    weight: f64,
    state: State,
    /// Each slot that is not the first of its block, with that first.
    ties: Vec<[u8; 2]>,
    holds_site: bool,
}

/// The larger table keeps its slots, so that only the smaller one is rewritten.
pub struct Join<'a> {
    large: &'a Table,
    /// The key is the state of the gates that both tables have, on which they must agree.
    additions: FxHashMap<u64, Vec<Addition>>,
    shared_gates: u64,
    /// The slots that the smaller table touches, if some nodes are no terminals.
    to_mark: Vec<usize>,
    /// The variables that are on neither's border with the rest.
    closing: u64,
    has_all_terminals: bool,
    is_service: bool,
    /// The bit of the chosen site's slot, in the larger table and in the join.
    site_bits: [Option<u64>; 2],
    whole: Table,
}

impl<'a> Join<'a> {
    pub fn new(
        [large, small]: [&'a Table; 2],
        border: &[(Variable, usize)],
        terminals: &TerminalSet,
    ) -> Result<Self, OutOfReach> {
        let mut layout = large.layout.clone();
        let (mut moves, mut shared) = (Vec::new(), 0);
        for &(variable, old) in &small.layout {
            let known = layout.iter().find(|it| it.0 == variable).map(|it| it.1);
            let kind = if old & ONES != 0 { ONES } else { !ONES };
            let taken: u64 = layout.iter().map(|it| it.1).sum();
            let new = known.or(each_bit(kind & !taken).next()).ok_or(OutOfReach)?;
            layout.extend(known.is_none().then_some((variable, new)));
            shared |= known.unwrap_or(0);
            moves.push((old, new));
        }
        let has = |role| large.role == role || small.role == role;
        let must_agree = has(Role::Link) || !has(Role::OneCauseOfMany);
        let shared_gates = if must_agree { shared & !ONES } else { 0 };
        let mut additions: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let site_bit = small.bit_of(CHOSEN_SITE);
        for (index, &(state, weight)) in small.states.iter().enumerate() {
            let holds_site = state.holds_site(site_bit);
            let addition = Addition { holds_site, ..Addition::new(index, weight, state, &moves) };
            additions.entry(addition.state.flags & shared_gates).or_default().push(addition);
        }
        if site_bit.is_some() {
            additions.values_mut().for_each(|list| list.sort_by_key(|it| it.holds_site));
        }
        let is_open = |it: Variable| it == CHOSEN_SITE || border.iter().any(|open| open.0 == it);
        let closed: Layout = layout.extract_if(.., |it| !is_open(it.0)).collect();
        let closed_terminals =
            closed.iter().filter(|it| terminals.marks.get(it.0) == Some(&true)).count();
        let inner_terminals = large.inner_terminals + small.inner_terminals + closed_terminals;
        let to_mark =
            moves.iter().filter(|it| it.1 & ONES != 0 && terminals.count < terminals.marks.len());
        let whole = Table { layout, inner_terminals, ..Table::default() };
        Ok(Self {
            large,
            additions,
            shared_gates,
            to_mark: to_mark.map(|it| slot(it.1)).collect(),
            closing: closed.iter().map(|it| it.1).sum(),
            has_all_terminals: inner_terminals == terminals.count,
            is_service: terminals.are_sources,
            site_bits: [large, &whole].map(|table| table.bit_of(CHOSEN_SITE)),
            whole,
        })
    }

    #[inline]
    fn combine(&self, state: State, addition: &Addition) -> State {
        let mut flags = state.flags | addition.state.flags;
        let of_gates = flags & !ONES & !self.closing;
        let settled = |partition| State { partition, flags: of_gates };
        if state.is_settled() || addition.state.is_settled() {
            // Where all the terminals are joined, the other part has none that could be cut off.
            return settled(Partition(state.partition.0.max(addition.state.partition.0)));
        }
        let (failed, joined) = (settled(FAILED), settled(JOINED));
        let mut partition = state.partition;
        for &[one, other] in &addition.ties {
            partition = partition.join(one.into(), other.into()).unwrap_or(partition);
        }
        for &slot in &self.to_mark {
            let block = partition.members(partition.leader(slot));
            flags |= if flags & block != 0 { block } else { 0 };
        }
        if self.is_service {
            return self.close_for_service(State { partition, flags }).unwrap_or_else(settled);
        }
        let mut cut_off = 0;
        for bit in each_bit(self.closing & ONES) {
            match partition.detach(slot(bit)) {
                Some(detached) => partition = detached,
                None => cut_off += usize::from(flags & bit != 0),
            }
        }
        match cut_off {
            0 => State { partition, flags: flags & !self.closing },
            1 if self.has_all_terminals && flags & ONES & !self.closing == 0 => joined,
            _ => failed,
        }
    }

    /// Takes the closing variables out of a state. Fails with the outcome if that settles it.
    #[inline]
    fn close_for_service(&self, state: State) -> Result<State, Partition> {
        let (State { mut partition, flags }, site_bit) = (state, self.site_bits[1]);
        if flags & site_bit.unwrap_or(0) != 0 {
            return Err(JOINED);
        }
        for bit in each_bit(self.closing & ONES) {
            partition = partition.detach(slot(bit)).unwrap_or(partition);
        }
        // One source is as good as another, so all the blocks that have one become one block.
        let flags = flags & !self.closing;
        for bit in each_bit(flags & ONES).skip(1) {
            partition = partition.join(slot(flags & ONES), slot(bit)).unwrap_or(partition);
        }
        let closed = State { partition, flags };
        let is_cut_off = state.holds_site(site_bit) && !closed.holds_site(site_bit);
        if is_cut_off { Err(FAILED) } else { Ok(closed) }
    }

    /// Visits each pair that agrees: the two indices, their weights, and the state that they make.
    #[inline]
    pub fn for_each_pair(
        &self,
        indices: std::ops::Range<usize>,
        mut visit: impl FnMut([usize; 2], [f64; 2], State),
    ) {
        let unconditional = self.additions.get(&0).filter(|_| self.shared_gates == 0);
        for index in indices {
            let (state, weight) = self.large.states[index];
            let agreeing =
                unconditional.or_else(|| self.additions.get(&(state.flags & self.shared_gates)));
            // Only one site is chosen, and the additions that hold it come last.
            let holds_site = state.holds_site(self.site_bits[0]);
            let fits = |addition: &&Addition| !(holds_site && addition.holds_site);
            for addition in agreeing.into_iter().flatten().take_while(fits) {
                visit(
                    [index, addition.index],
                    [weight, addition.weight],
                    self.combine(state, addition),
                );
            }
        }
    }

    /// Sums run in the order of the lists, so they do not depend on threads or on the processor.
    pub fn table(mut self, room: usize, limits: &Limits) -> Result<Table, OutOfReach> {
        let (count, each) =
            (self.large.states.len(), self.additions.values().map(Vec::len).max().unwrap_or(1));
        let chunks =
            if each >= SHARED_JOIN && count >= SHARED_JOIN * SHARED_JOIN { CHUNKS } else { 1 };
        let of_chunk = |chunk: usize| {
            let (mut sums, end) =
                (Sums::with_capacity(count / chunks), count * (chunk + 1) / chunks);
            let (stride, mut made) = (PAIRS_PER_LOOK.div_ceil(each), Vec::new());
            for start in (count * chunk / chunks..end).step_by(stride) {
                self.for_each_pair(start..end.min(start + stride), |_, weights, state| {
                    made.push((state, weights[0] * weights[1]));
                });
                // On their own, the looks at memory overlap.
                made.drain(..).for_each(|(state, weight)| sums.add(state, weight));
                if sums.list.len() * BYTES_PER_STATE * chunks > room
                    || limits.monitor.deadline.check().is_err()
                {
                    return Err(OutOfReach);
                }
            }
            Ok(sums)
        };
        let mut sums: Vec<_> =
            parallel::map(0..chunks, chunks > 1, of_chunk).into_iter().collect::<Result<_, _>>()?;
        let mut total = sums.remove(0);
        sums.into_iter()
            .flat_map(|sums| sums.list)
            .for_each(|(state, weight)| total.add(state, weight));
        self.whole.states = total.list;
        Ok(self.whole)
    }
}

impl Addition {
    /// `moves` gives each variable's old bit and its new one.
    fn new(index: usize, weight: f64, state: State, moves: &[(u64, u64)]) -> Self {
        let flags = moves.iter().filter(|it| state.flags & it.0 != 0).map(|it| it.1).sum();
        let (mut firsts, mut ties) = ([None; SLOTS], Vec::new());
        for &(old, new) in moves.iter().filter(|it| it.0 & ONES != 0 && !state.is_settled()) {
            let (first, new) =
                (&mut firsts[state.partition.leader(slot(old)) as usize], slot(new) as u8);
            ties.extend(first.map(|first| [first, new]));
            first.get_or_insert(new);
        }
        Self { index, weight, state: State { flags, ..state }, ties, holds_site: false }
    }
}

/// Which nodes are terminals, and how many.
pub struct TerminalSet<'a> {
    pub marks: &'a [bool],
    pub count: usize,
    /// Whether they are the sources of a service, which need not be joined.
    pub are_sources: bool,
}

struct Sums {
    list: Vec<(State, f64)>,
    index: FxHashMap<State, u32>,
}

impl Sums {
    fn with_capacity(states: usize) -> Self {
        let index = FxHashMap::with_capacity_and_hasher(states, Default::default());
        Self { list: Vec::with_capacity(states), index }
    }

    #[inline(always)]
    fn add(&mut self, state: State, weight: f64) {
        let place = *self.index.entry(state).or_insert(self.list.len() as u32) as usize;
        match self.list.get_mut(place) {
            Some(known) => known.1 += weight,
            None => self.list.push((state, weight)),
        }
    }
}
