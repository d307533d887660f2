//! A crash basis for an LP whose rows are mostly **differences**, such as `y ≥ x + 3`.
//!
//! From the slack basis, a chain of n such rows takes n pivots, each of which works along the whole
//! chain. Longest paths give the least solution directly. Its tight rows form a forest, which is a
//! feasible basis, and an optimal one if no cost is negative. The simplex can start from any basis,
//! so none of this has to be exact.

use super::state::Simplex;
use super::variable::Side;

/// With under 200 differences, the pivots from the slack basis take no time worth saving.
const FEWEST_DIFFERENCES: usize = 200;
/// There must be 10 differences for each other row. The forest ignores the other rows, so with more
/// of them it would be only a guess.
const DIFFERENCES_PER_OTHER_ROW: usize = 10;
/// Bellman-Ford stops after 8 sweeps. Without cycles one is enough; equations take one each way,
/// and a cycle one more. What is left unfinished only costs the simplex some pivots.
const MOST_SWEEPS: usize = 8;
/// A value has to rise by 10^-11 of itself to count. Less may be rounding around a cycle of
/// equations.
const LEAST_GAIN: f64 = 1e-11;
/// Rows such as `y ≥ 2x` make values grow exponentially along a chain. Beyond 10^12 we give up,
/// since that basis would have too few digits left.
const LARGEST_VALUE: f64 = 1e12;

/// A row read as `to ≥ factor · from + offset`. For the greatest solution, all variables are
/// negated.
#[derive(Clone, Copy)]
struct Arc {
    to: usize,
    factor: f64,
    offset: f64,
    slack: usize,
    /// The bound that the row's slack is at when the arc is tight.
    bound: f64,
}

#[derive(Clone, Copy)]
struct Label {
    value: f64,
    /// The arc that raised it last. `depth` is the number of arcs on the path that ends with that
    /// one.
    parent: Option<Arc>,
    depth: u32,
}

impl Simplex {
    /// Installs the crash basis, if the program suits one. Call it just before the first solve.
    /// Later calls do nothing.
    pub fn crash(&mut self) {
        if std::mem::replace(&mut self.has_tried_crash, true) || self.pivots > 0 {
            return;
        }
        let direction = self.cheap_direction();
        let Some(arcs) = self.arcs(direction) else { return };
        let Some(labels) = self.longest_paths(&arcs, direction) else { return };
        for index in 0..self.columns.len() {
            let var = self.columns[index];
            let Label { value, parent, depth } = labels[var];
            self.vars[var].value = direction * value;
            if let Some(arc) = parent.filter(|arc| self.sides[arc.slack] == Side::Basic) {
                self.set_side(arc.slack, Side::Fixed);
                self.set_side(var, Side::Basic);
                self.vars[arc.slack].value = arc.bound;
                self.vars[var].weight = depth.into();
                self.unsettled.insert(arc.slack);
            } else {
                self.unsettled.insert(var);
            }
        }
        self.basis = (0..self.vars.len()).filter(|&var| self.sides[var] == Side::Basic).collect();
        // Keep the depths as steepest-edge weights. Each exact weight would take a walk along the
        // chain.
        while self.unweighted.pop().is_some() {}
        self.is_stale = true;
    }

    /// 1 if the costs favour the least solution, and -1 if the greatest. If they favour neither, it
    /// takes the side on which more columns have a bound.
    fn cheap_direction(&self) -> f64 {
        let columns = || self.columns.iter().map(|&var| &self.vars[var]);
        let cost: f64 = columns().map(|it| it.cost / it.scale).sum();
        let floors =
            columns().map(|it| f64::from(it.has_near_lower()) - f64::from(it.has_near_upper()));
        if cost < 0.0 || (cost == 0.0 && floors.sum::<f64>() < 0.0) { -1.0 } else { 1.0 }
    }

    /// By variable: the arcs that leave it. `None` unless nearly all rows are differences.
    fn arcs(&self, direction: f64) -> Option<Vec<Vec<Arc>>> {
        let mut arcs = vec![Vec::new(); self.vars.len()];
        let (mut differences, mut others) = (0, 0);
        for (row, &slack) in self.slacks.iter().enumerate() {
            let (mut open, mut constant) = (Vec::new(), 0.0);
            for entry in self.matrix.row(row).iter().filter(|entry| entry.index() != slack) {
                match &self.vars[entry.index()] {
                    column if column.lower == column.upper => {
                        constant += entry.value * column.lower
                    }
                    _ => open.push((entry.index(), direction * entry.value)),
                }
            }
            constant += self.hold_steps(&mut open, direction);
            let sides = [(1.0, self.vars[slack].lower), (-1.0, self.vars[slack].upper)];
            let pair = match open[..] {
                _ if sides.iter().all(|side| side.1.is_infinite()) => continue,
                [] => continue,
                [only] => [only, (only.0, 0.0)],
                [first, second] if first.1 * second.1 < 0.0 => [first, second],
                _ => {
                    others += 1;
                    continue;
                }
            };
            differences += open.len() - 1;
            for (sign, bound) in sides.into_iter().filter(|side| side.1.is_finite()) {
                for [(to, weight), (from, other)] in [pair, [pair[1], pair[0]]] {
                    if sign * weight > 0.0 {
                        let (factor, offset) = (-other / weight, (bound - constant) / weight);
                        arcs[from].push(Arc { to, factor, offset, slack, bound });
                    }
                }
            }
        }
        (differences >= FEWEST_DIFFERENCES.max(DIFFERENCES_PER_OTHER_ROW * others)).then_some(arcs)
    }

    /// Makes a difference of a row such as `total = previous + step`, by holding its steps at their
    /// bounds. It applies if the two widest terms are each wider than all the others together.
    /// Removes the others from `terms`, and returns what they add up to.
    fn hold_steps(&self, terms: &mut Vec<(usize, f64)>, direction: f64) -> f64 {
        let range = |term: &(usize, f64)| term.1.abs() * self.vars[term.0].flip_range();
        terms.sort_by(|a, b| range(b).total_cmp(&range(a)));
        match &terms[..] {
            [_, narrower, steps @ ..] if steps.iter().map(range).sum::<f64>() < range(narrower) => {
                terms.drain(2..).map(|(var, weight)| weight * self.floor(var, direction)).sum()
            }
            _ => 0.0,
        }
    }

    /// The least value of a variable times the direction.
    fn floor(&self, var: usize, direction: f64) -> f64 {
        let variable = &self.vars[var];
        match direction > 0.0 {
            true if variable.has_near_lower() => variable.lower,
            false if variable.has_near_upper() => -variable.upper,
            _ => f64::NEG_INFINITY,
        }
    }

    /// Bellman-Ford, in sweeps that go forwards and backwards in turn along a topological order. A
    /// variable with no lower bound and no arc that raises it starts at 0.
    fn longest_paths(&mut self, arcs: &[Vec<Arc>], direction: f64) -> Option<Vec<Label>> {
        let floors = (0..self.vars.len()).map(|var| self.floor(var, direction));
        let mut labels =
            Vec::from_iter(floors.map(|value| Label { value, parent: None, depth: 0 }));
        let mut order = post_order(&self.columns, arcs);
        for _ in 0..MOST_SWEEPS {
            order.reverse();
            self.ticks += 4 * self.matrix.nonzeros();
            let mut has_pushed = false;
            for &from in &order {
                if labels[from].value == f64::NEG_INFINITY {
                    labels[from].value = 0.0;
                }
                for &arc in &arcs[from] {
                    let Label { value, depth, .. } = labels[from];
                    let value = arc.factor * value + arc.offset;
                    if value.abs() > LARGEST_VALUE || value.is_nan() {
                        return None;
                    }
                    if value - LEAST_GAIN * (1.0 + value.abs()) > labels[arc.to].value {
                        labels[arc.to] = Label { value, parent: Some(arc), depth: depth + 1 };
                        has_pushed = true;
                    }
                }
            }
            if !has_pushed {
                break;
            }
        }
        Some(labels)
    }
}

/// Each node after those that it leads to, except around cycles.
fn post_order(nodes: &[usize], arcs: &[Vec<Arc>]) -> Vec<usize> {
    let (mut order, mut is_seen, mut path) = (Vec::new(), vec![false; arcs.len()], Vec::new());
    for &root in nodes {
        if !std::mem::replace(&mut is_seen[root], true) {
            path.push((root, arcs[root].iter()));
        }
        while let Some((node, unseen)) = path.last_mut() {
            match unseen.find(|arc| !std::mem::replace(&mut is_seen[arc.to], true)) {
                Some(arc) => path.push((arc.to, arcs[arc.to].iter())),
                None => {
                    order.push(*node);
                    path.pop();
                }
            }
        }
    }
    order
}
