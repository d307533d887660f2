//! Finding each assignment of the output variables once, without blocking clauses.
//!
//! A path of atoms, as in depth-first search, marks the subtree that is being searched. It is
//! decided again after every backjump and restart, so learning stays as it is, and what is kept
//! doesn't grow with the solutions (Gebser, Kaufmann and Schaub, *Solution Enumeration for
//! Projected Boolean Search Problems*). Workers divide the subtrees among themselves.

use hashbrown::HashSet;

use crate::engine::{Atom, Base, Engine, Int, State};

/// An annotation that branches on variables which aren't printed can reach the same output many
/// times. We follow it until the repeats outnumber the solutions by 1,000, and then split on
/// printed variables only. Raising this keeps the annotation's order for longer, at the price of
/// more repeats.
const SPARE_REPEATS: usize = 1000;

/// The subtree that this worker was given has no more solutions.
pub(super) struct Finished;

/// One step of the path.
struct Branch {
    atom: Atom,
    /// True if the other side of this branch needs no visit: it is done, or another worker has it.
    is_second: bool,
    /// The decision level that made it true.
    level: usize,
}

pub(super) struct Enumeration {
    outputs: Vec<Int>,
    /// The engine's variables behind the outputs, and their negations. All others are **hidden**.
    visible: HashSet<Base>,
    path: Vec<Branch>,
    /// How many branches of the path are in force.
    entered: usize,
    /// For each decision level, its atom and whether that may become a branch of the path.
    decisions: Vec<(Atom, bool)>,
    /// Whether the path may follow the annotation onto hidden variables, which keeps its order.
    follows_hidden: bool,
    /// The solutions so far, kept only if such decisions make repeats possible.
    seen: Option<HashSet<Vec<i64>>>,
    repeats: usize,
}

impl Enumeration {
    /// `branched` are the variables that the annotation branches on.
    pub fn new(outputs: Vec<Int>, mut branched: impl Iterator<Item = Int>, state: &State) -> Self {
        let mut enumeration = Self {
            visible: outputs.iter().flat_map(|&int| [int.base, (-int).base]).collect(),
            outputs,
            path: Vec::new(),
            entered: 0,
            decisions: Vec::new(),
            follows_hidden: true,
            seen: None,
            repeats: 0,
        };
        let is_hidden = |int: Int| {
            state.fixed(int).is_none() && !enumeration.is_visible(int.base.at_least(1), state)
        };
        enumeration.seen = branched.any(is_hidden).then(HashSet::new);
        enumeration
    }

    /// Turns to the subtree in which all the atoms hold.
    pub fn begin(&mut self, subtree: Vec<Atom>, engine: &mut Engine) {
        let branch = |atom| Branch { atom, is_second: true, level: 0 };
        (self.path, self.entered) = (subtree.into_iter().map(branch).collect(), 0);
        engine.backtrack(0);
    }

    /// Gives away the largest part of the subtree that is yet to be searched, as the atoms that
    /// hold in it. The whole path must be in force. `None` if there is nothing to give.
    pub fn split(&mut self, state: &State) -> Option<Vec<Atom>> {
        if self.path.iter().all(|branch| branch.is_second) && state.level() == self.level_of_path()
        {
            let &int = self.outputs.iter().find(|&&int| state.fixed(int).is_none())?;
            let (low, high) = state.bounds(int);
            let atom = int.at_most(low.midpoint(high).min(high - 1));
            self.path.push(Branch { atom, is_second: false, level: 0 });
        }
        let first = self.path.iter().position(|branch| !branch.is_second)?;
        self.path[first].is_second = true;
        let shared = self.path[..first].iter().map(|branch| branch.atom);
        Some(shared.chain([!self.path[first].atom]).collect())
    }

    /// Decides the first branch of the path that isn't in force, and returns whether there was one.
    pub fn enter_subtree(&mut self, engine: &mut Engine) -> Result<bool, Finished> {
        self.forget_undone(engine.state.level());
        while let Some(branch) = self.path.get_mut(self.entered) {
            if engine.state.holds(!branch.atom) {
                self.path.truncate(self.entered + 1);
                self.take_next_branch(engine)?;
                continue;
            }
            let is_open = !engine.state.holds(branch.atom);
            if is_open {
                engine.decide(branch.atom);
            }
            branch.level = engine.state.level();
            self.entered += 1;
            if is_open {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Hears of a decision below the path, just before it is made.
    pub fn note_decision(&mut self, atom: Atom, is_annotated: bool, state: &State) {
        let is_guarded = is_annotated && self.follows_hidden && self.seen.is_some();
        let may_join = is_guarded || self.is_visible(atom, state);
        self.decisions.resize(state.level(), (Atom::TRUE, false));
        self.decisions.push((state.resolve(atom), may_join));
    }

    /// Whether the solution in `state` hasn't been reported yet.
    pub fn is_new(&mut self, state: &State) -> bool {
        let values = || self.outputs.iter().map(|&int| state.lower(int)).collect();
        let is_new = self.seen.as_mut().is_none_or(|seen| seen.insert(values()));
        self.repeats += usize::from(!is_new);
        is_new
    }

    /// Extends the path down to the solution in the engine, and moves on to the next branch.
    pub fn leave_solution(&mut self, engine: &mut Engine) -> Result<(), Finished> {
        let solutions = self.seen.as_ref().map_or(0, HashSet::len);
        if self.follows_hidden && self.repeats > solutions + SPARE_REPEATS {
            (self.follows_hidden, self.entered) = (false, 0);
            self.path.clear();
            engine.backtrack(0);
            return Ok(());
        }
        let mut level = self.level_of_path();
        while level < engine.state.level()
            && let (atom, true) = self.decisions[level]
        {
            level += 1;
            self.path.push(Branch { atom, is_second: false, level });
        }
        self.entered = self.path.len();
        if level < engine.state.level() {
            let value_of = |&int: &Int| (int, engine.state.lower(int));
            let values: Vec<_> = self.outputs.iter().map(value_of).collect();
            engine.backtrack(level);
            let bounds = values.iter().flat_map(|&(int, v)| [int.at_most(v), int.at_least(v)]);
            let open = bounds.filter(|&atom| !engine.state.holds(atom));
            self.path.extend(open.map(|atom| Branch { atom, is_second: false, level }));
        }
        self.take_next_branch(engine)
    }

    /// Leaves the finished subtree at the end of the path, by flipping the deepest branch whose
    /// other side is still to be visited.
    fn take_next_branch(&mut self, engine: &mut Engine) -> Result<(), Finished> {
        let last_first = self.path.iter().rposition(|branch| !branch.is_second).ok_or(Finished)?;
        self.path.truncate(last_first + 1);
        let branch = &mut self.path[last_first];
        (branch.atom, branch.is_second) = (!branch.atom, true);
        // `x ≥ 5` after `x ≥ 4` replaces it. Otherwise the path would grow with each value of `x`.
        if let [.., earlier, last] = &self.path[..]
            && let (Atom::AtLeast(var, old), Atom::AtLeast(same, new)) = (earlier.atom, last.atom)
            && earlier.is_second
            && var == same
            && old <= new
        {
            self.path.remove(last_first - 1);
        }
        self.entered = self.entered.min(self.path.len() - 1);
        engine.backtrack(self.level_of_path());
        Ok(())
    }

    fn forget_undone(&mut self, level: usize) {
        while self.level_of_path() > level {
            self.entered -= 1;
        }
    }

    fn level_of_path(&self) -> usize {
        self.path[..self.entered].last().map_or(0, |branch| branch.level)
    }

    /// Whether the outputs' values decide the atom.
    fn is_visible(&self, atom: Atom, state: &State) -> bool {
        [atom, state.resolve(atom)].iter().any(|&atom| self.visible.contains(&Base::from(atom)))
    }
}
