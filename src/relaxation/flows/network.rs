//! The rows that flows pass through, and the Booleans that switch them.

use super::EPSILON;
use crate::real::{Interval, NOISE, ROOM, is_whole};
use crate::relaxation::float_row::FloatRow;

/// A longer row is no node of a network, and its cuts would be too dense.
const LONGEST_ROW: usize = 200;
/// A path looks at this many of a flow's rows, and a flow keeps this many switches.
const MOST_SIDES: usize = 8;
const MOST_SWITCHES: usize = 4;

/// One bound of a row, as `Σ terms ≥ bound`.
pub(super) struct Side {
    pub row: usize,
    pub terms: Vec<(u32, f64)>,
    pub bound: f64,
    /// The bound's rounding error is relative to this.
    pub magnitude: f64,
}

/// A Boolean column, or its negation, without which a flow stays at its lower bound.
#[derive(Clone, Copy)]
pub(super) struct Switch {
    pub column: u32,
    pub is_negated: bool,
    /// How far above that bound the flow can get.
    pub capacity: f64,
    /// How far rounding errors may let it get while the switch is off.
    pub leak: f64,
}

pub struct Network {
    pub(super) sides: Vec<Side>,
    /// These four are by column. The bounds are the root's.
    pub(super) bounds: Vec<Interval>,
    pub(super) is_integer: Vec<bool>,
    /// The sides that can cancel it, each with its coefficient there. A Boolean has none.
    pub(super) sides_of: Vec<Vec<(usize, f64)>>,
    switches: Vec<Vec<Switch>>,
    /// Whether the LP takes cuts that aren't exact.
    pub(super) takes_floats: bool,
    pub(super) next_start: usize,
}

impl Network {
    /// The rows must hold in every solution. `None` if no flow has a switch.
    pub fn new(
        rows: impl Iterator<Item = FloatRow>,
        bounds: Vec<Interval>,
        is_integer: Vec<bool>,
    ) -> Option<Self> {
        let (sides_of, switches) = (vec![Vec::new(); bounds.len()], vec![Vec::new(); bounds.len()]);
        let (sides, takes_floats) = (Vec::new(), is_integer.contains(&false));
        let mut network =
            Self { sides, bounds, is_integer, sides_of, switches, takes_floats, next_start: 0 };
        for (number, row) in rows.enumerate().filter(|it| it.1.terms.len() <= LONGEST_ROW) {
            for (sign, end) in [(1.0, row.range.low), (-1.0, row.range.high)] {
                let has_flow = row.terms.iter().any(|term| !network.is_boolean(term.0));
                if end.is_finite() && has_flow {
                    let terms = row.terms.iter().map(|term| (term.0, sign * term.1)).collect();
                    network.add(Side {
                        row: number,
                        terms,
                        bound: sign * end,
                        magnitude: row.magnitude,
                    });
                }
            }
        }
        network.switches.iter().any(|it| !it.is_empty()).then_some(network)
    }

    pub(super) fn size(&self) -> usize {
        self.bounds.len() + self.sides.iter().map(|it| it.terms.len()).sum::<usize>()
    }

    pub(super) fn is_boolean(&self, column: u32) -> bool {
        self.is_integer[column as usize] && self.bounds[column as usize] == Interval::new(0.0, 1.0)
    }

    fn add(&mut self, side: Side) {
        let is_only_a_switch = self.note_switches(&side) && side.terms.len() == 2;
        if is_only_a_switch {
            return;
        }
        for &(column, coefficient) in &side.terms {
            if !self.is_boolean(column) && self.sides_of[column as usize].len() < MOST_SIDES {
                self.sides_of[column as usize].push((self.sides.len(), coefficient));
            }
        }
        self.sides.push(side);
    }

    /// Looks for a Boolean that alone gives the row its room, as in `900 · run − early − late ≥ 0`.
    /// Returns whether there is one.
    fn note_switches(&mut self, side: &Side) -> bool {
        let most = |&(column, it): &(u32, f64)| -self.bounds[column as usize].least_multiple(-it);
        let room = side.terms.iter().map(most).sum::<f64>() - side.bound;
        let magnitude = side.magnitude + side.terms.iter().map(|it| most(it).abs()).sum::<f64>();
        let is_switch = |term: &&(u32, f64)| {
            self.is_boolean(term.0) && term.1.abs() >= room - NOISE * magnitude
        };
        let Some(&(column, weight)) =
            side.terms.iter().find(is_switch).filter(|_| room > 0.0 && room.is_finite())
        else {
            return false;
        };
        let is_exact = is_whole(magnitude)
            && is_whole(side.bound)
            && side.terms.iter().all(|it| is_whole(it.1) && is_whole(most(it)));
        let error = if is_exact { (room - weight.abs()).max(0.0) } else { ROOM * magnitude };
        for &(flow, coefficient) in side.terms.iter().filter(|it| it.1 < 0.0) {
            let [capacity, leak] =
                [room + error, error].map(|it| match self.is_integer[flow as usize] {
                    true => (it / -coefficient).floor(),
                    false => it / -coefficient,
                });
            if !self.is_boolean(flow) && self.switches[flow as usize].len() < MOST_SWITCHES {
                self.switches[flow as usize].push(Switch {
                    column,
                    is_negated: weight < 0.0,
                    capacity,
                    leak,
                });
            }
        }
        true
    }
}

/// An LP solution, as the network sees it.
pub(super) struct Point<'a> {
    pub network: &'a Network,
    pub values: &'a [f64],
    /// By side.
    pub slacks: Vec<f64>,
}

impl<'a> Point<'a> {
    pub fn new(network: &'a Network, values: &'a [f64]) -> Self {
        let activity =
            |side: &Side| side.terms.iter().map(|it| it.1 * values[it.0 as usize]).sum::<f64>();
        let slacks = network.sides.iter().map(|it| (activity(it) - it.bound).max(0.0)).collect();
        Self { network, values, slacks }
    }

    /// How far a switch is on, from 0 to 1.
    pub fn part(&self, switch: Switch) -> f64 {
        let value = self.values[switch.column as usize];
        if switch.is_negated { 1.0 - value } else { value }
    }

    /// The flow's switch that is least on.
    pub fn switch(&self, column: u32) -> Option<Switch> {
        let switches = self.network.switches[column as usize].iter().copied();
        switches.min_by(|a, b| self.part(*a).total_cmp(&self.part(*b)))
    }

    /// How far a column is from its nearer bound.
    pub fn room(&self, column: u32) -> f64 {
        let (bounds, value) = (self.network.bounds[column as usize], self.values[column as usize]);
        f64::min(value - bounds.low, bounds.high - value)
    }

    /// A path starts at a tight row in which some switch is partly on.
    pub fn may_start_at(&self, side: usize) -> bool {
        let is_partly_on = |it: Switch| (EPSILON..1.0 - EPSILON).contains(&self.part(it));
        let mut switches = self.network.sides[side].terms.iter().filter_map(|it| self.switch(it.0));
        self.slacks[side] < EPSILON && switches.any(is_partly_on)
    }
}
