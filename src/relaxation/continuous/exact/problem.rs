//! Rows and bounds in fractions. Each bound carries the premises that it follows from, so that a
//! clash can be explained to the engine.

use std::cmp::Ordering;

use dashu::base::BitTest;
use dashu::rational::RBig;
use hashbrown::HashMap;

use crate::engine::{Atom, State};
use crate::propagators::Real;
use crate::real::{Ball, Precise, ROOM, Reading, exactly};
use crate::relaxation::columns::unsigned;
use crate::relaxation::continuous::program::Program;

/// The steps that are charged for an operation on short fractions, and for recovering a fraction
/// from a double. Raising them makes a question run out of its budget sooner.
const STEPS_PER_OPERATION: u64 = 100;
const STEPS_PER_READING: u64 = 500;

/// The premises that a bound follows from, as ascending indices.
#[derive(Clone, Default)]
pub(super) struct Grounds(Vec<usize>);

impl Grounds {
    pub fn of<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut all: Vec<usize> = parts.into_iter().flat_map(|it| it.0.iter().copied()).collect();
        all.sort_unstable();
        all.dedup();
        Self(all)
    }
}

/// A row of the system, or a bound.
struct Premise {
    /// The atom that stands for it in a reason.
    atom: Atom,
    /// Whether it has a constant whose last digits may be wrong, and hasn't been widened for that.
    is_uncertain: bool,
}

/// A lower bound: the quantity is at least `value`, or above it if the bound is strict.
#[derive(Clone)]
pub(super) struct Bound {
    pub value: Precise,
    pub is_strict: bool,
    pub grounds: Grounds,
}

impl Bound {
    /// `Greater` if this is the tighter bound.
    pub fn strength(&self, other: &Self) -> Ordering {
        self.value.compare(&other.value).then(self.is_strict.cmp(&other.is_strict))
    }
}

/// The lower bound of a quantity (side 0), and that of its negation (side 1). So an upper bound of
/// 5 is stored as -5, and one piece of code serves both sides.
pub(super) type Range = [Option<Bound>; 2];

pub(super) struct Unknown {
    /// The program's column, if it is a float.
    pub column: Option<usize>,
    pub range: Range,
    pub start: f64,
}

pub(super) struct Sum {
    /// Ascending by unknown, and without zeros.
    pub terms: Vec<(usize, RBig)>,
    pub range: Range,
}

/// Bounds that can't all hold.
pub(super) struct Clash {
    pub grounds: Grounds,
    /// Whether they could all hold if none were strict.
    pub is_tie: bool,
}

pub(super) enum Failure {
    Clash(Clash),
    /// The budget ran out, or a function's value wasn't precise enough to decide.
    OutOfReach,
}

pub(super) struct Problem<'a> {
    pub unknowns: Vec<Unknown>,
    pub sums: Vec<Sum>,
    pub steps: u64,
    budget: u64,
    numbers: HashMap<Real, usize>,
    premises: Vec<Premise>,
    /// The uncertain premises that are loosened by their possible error. `None` stands for all.
    widened: Option<&'a [usize]>,
    program: &'a Program,
    start: &'a [f64],
    state: &'a State,
}

impl<'a> Problem<'a> {
    /// Premises are numbered in the order in which they are added. So the same calls give the same
    /// numbers, and `widened` can name premises of an earlier attempt.
    pub fn new(
        program: &'a Program,
        start: &'a [f64],
        widened: Option<&'a [usize]>,
        budget: u64,
        state: &'a State,
    ) -> Self {
        let (unknowns, sums, numbers, premises) = Default::default();
        Self { unknowns, sums, steps: 0, budget, numbers, premises, widened, program, start, state }
    }

    pub fn atoms(&self, grounds: &Grounds) -> Vec<Atom> {
        grounds.0.iter().map(|&it| self.premises[it].atom).collect()
    }

    /// The premises among these grounds that could still be widened.
    pub fn uncertain(&self, grounds: &Grounds) -> Vec<usize> {
        grounds.0.iter().copied().filter(|&it| self.premises[it].is_uncertain).collect()
    }

    pub fn spend(&mut self, steps: u64) -> Result<(), Failure> {
        self.steps += steps;
        if self.steps > self.budget { Err(Failure::OutOfReach) } else { Ok(()) }
    }

    /// Pays for operations on fractions about as long as `sample`. The price grows with the length
    /// to the power 1.5, roughly as multiplication does.
    pub fn spend_on(&mut self, operations: usize, sample: &RBig) -> Result<(), Failure> {
        let words = 1 + (sample.numerator().bit_len() + sample.denominator().bit_len()) / 128;
        self.spend(STEPS_PER_OPERATION * (operations * words * words.isqrt()) as u64)
    }

    pub fn add_row(&mut self, index: usize) -> Result<(), Failure> {
        let program = self.program;
        let row = &program.system.rows[index];
        self.spend(STEPS_PER_READING * (2 + row.terms.len() as u64))?;
        let (mut terms, mut offset, mut is_certain) = (Vec::new(), RBig::ZERO, true);
        for &(weight, real) in &row.terms {
            let (weight, (base, scale, shift)) = (Reading::of(weight), unsigned(real.int));
            terms.push((
                self.unknown(Real { int: base.into(), ..real })?,
                &weight.value * RBig::from(scale),
            ));
            offset += weight.value * RBig::from(shift);
            is_certain &= weight.is_certain;
        }
        let bound = Reading::of(row.range.high);
        let room = ROOM * program.rows[index].magnitude_at(self.start);
        let (grounds, room) =
            self.premise(row.condition.into(), is_certain && bound.is_certain, room);
        let side = |value: RBig| {
            let value = if row.is_strict { value } else { value - &room };
            Bound { value: value.into(), is_strict: row.is_strict, grounds: grounds.clone() }
        };
        let limit = bound.value - offset;
        let range = [row.range.low.is_finite().then(|| side(limit.clone())), Some(side(-limit))];
        self.add_sum(terms, range);
        Ok(())
    }

    pub fn add_sum(&mut self, mut terms: Vec<(usize, RBig)>, range: Range) {
        gather(&mut terms);
        self.sums.push(Sum { terms, range });
    }

    /// The unknown for a float or an integer, which is added if it is new.
    pub fn unknown(&mut self, real: Real) -> Result<usize, Failure> {
        if let Some(&number) = self.numbers.get(&real) {
            return Ok(number);
        }
        self.spend(2 * STEPS_PER_READING)?;
        let column = self.program.numbers.number(real.int.base).map(|it| it as usize);
        let column = column.filter(|&it| self.program.columns[it].real == real);
        let start = column.map_or(real.interval(self.state).clamp(0.0), |it| self.start[it]);
        let column = column.filter(|_| real.is_float);
        let declared = column.map(|it| self.program.columns[it].constants(self.state));
        let range = [(real, declared), (-real, declared.map(|it| -it))].map(|(side, declared)| {
            let ends = declared.map(|it| [it.low, it.high]).unwrap_or([f64::NEG_INFINITY; 2]);
            self.lower_bound(side, ends)
        });
        self.numbers.insert(real, self.unknowns.len());
        self.unknowns.push(Unknown { column, range, start });
        self.check(self.unknowns.len() - 1).map(|()| self.unknowns.len() - 1)
    }

    /// Fails if an unknown's two bounds leave it no value.
    pub fn check(&self, unknown: usize) -> Result<(), Failure> {
        let [Some(low), Some(high)] = &self.unknowns[unknown].range else { return Ok(()) };
        let order = low.value.compare(&high.value.negated());
        if order.is_lt() || (order.is_eq() && !low.is_strict && !high.is_strict) {
            return Ok(());
        }
        let grounds = Grounds::of([&low.grounds, &high.grounds]);
        Err(Failure::Clash(Clash { grounds, is_tie: order.is_eq() }))
    }

    /// The engine's lower bound on a number, as a premise. If it is still the `declared` bound of a
    /// float, it is read as the constant that the model wrote. Otherwise it came from propagation,
    /// and is only a double.
    fn lower_bound(&mut self, real: Real, declared: [f64; 2]) -> Option<Bound> {
        let lower = Some(real.lower(self.state)).filter(|it| it.is_finite())?;
        let atom = real.lower_atom(self.state);
        let (value, grounds) = if !real.is_float {
            (self.state.lower(real.int).into(), self.premise(atom, true, 0.0).0)
        } else if lower > declared[0] {
            // An ordinal stands for all reals that round to its double.
            (exactly(lower.next_down().max(f64::MIN)), self.premise(atom, true, 0.0).0)
        } else {
            // The compiler computes bounds, so an end may share the rounding of the other end.
            let magnitude =
                declared.iter().filter(|it| it.is_finite()).map(|it| it.abs()).sum::<f64>();
            let end = Reading::of(lower);
            let (grounds, room) = self.premise(atom, end.is_certain, ROOM * magnitude);
            (end.value - room, grounds)
        };
        Some(Bound { value: Precise::from(value), is_strict: false, grounds })
    }

    /// Adds a premise. Returns it as grounds, and how far to loosen it: by `room` if it is widened,
    /// and else by 0.
    fn premise(&mut self, atom: Atom, is_certain: bool, room: f64) -> (Grounds, RBig) {
        let number = self.premises.len();
        let is_widened = !is_certain && self.widened.is_none_or(|it| it.contains(&number));
        self.premises.push(Premise { atom, is_uncertain: !is_certain && !is_widened });
        (Grounds(vec![number]), if is_widened { exactly(room.min(f64::MAX)) } else { RBig::ZERO })
    }
}

/// Sorts terms, adds up those of one unknown, and drops the zeros.
pub(super) fn gather(terms: &mut Vec<(usize, RBig)>) {
    terms.sort_by_key(|term| term.0);
    terms.dedup_by(|term, kept| {
        if term.0 == kept.0 {
            kept.1 += &term.1;
        }
        term.0 == kept.0
    });
    terms.retain(|term| !term.1.is_zero());
}
