//! What any family gets on top: sums over its rows, things for presolve to find, a goal, and
//! sometimes one twist that spoils a symmetry.

use super::draft::{Draft, Rows, column, linear, times, weighted};
use super::families::Family;
use crate::graph::pairs;
use crate::model::Comparison::{AtMost, Equal, NotEqual};
use crate::model::globals::{Automaton, Extensional, Scheduling};
use crate::model::*;
use crate::search::Options;
use crate::tests::harness::{plainest, record};
use crate::tests::presolve::cliques::keep_apart;
use crate::tests::sketch::Sketch;

/// The same seed gives the same model. A large one always has an objective.
pub fn structured_model(seed: u64, is_large: bool, families: &[Family]) -> Sketch {
    let mut draft = Draft { sketch: Sketch::new(seed), is_large };
    // The first draw for a seed also decides its encodings, which would tie those to the family.
    draft.sketch.rng = draft.sketch.rng.fork();
    let classes = draft.sketch.pick(families)(&mut draft);
    draft.sketch.model.outputs = classes.concat().concat();
    let planted = some_solution(&mut draft.sketch);
    let mut finish = Finish { draft, classes, planted };
    for _ in 0..finish.draft.sketch.pick(&[0, 1, 1, 1, 2]) {
        finish.limit_a_sum();
    }
    for add in [
        Finish::add_redundancy,
        Finish::add_disjunctions,
        Finish::add_slow_cycle,
        Finish::add_attributes,
        Finish::add_tables,
        Finish::add_machine,
        Finish::add_alternatives,
        Finish::add_word,
        Finish::add_sets,
        Finish::add_spares,
    ] {
        if finish.draft.one_in(2) {
            add(&mut finish);
        }
    }
    finish.set_goal();
    if finish.draft.one_in(4) {
        finish.twist();
    }
    finish.draft.sketch
}

/// All zeros if there is none.
fn some_solution(sketch: &mut Sketch) -> Assignment {
    let model = Model { search: sketch.random_search(), ..sketch.model.clone() };
    let options = Options { free_search: false, seed: sketch.rng.u64(..), ..plainest() };
    let solution = record(&model, &options).1.solutions.pop();
    solution.unwrap_or_else(|| Assignment(vec![0; model.domains.len()]))
}

struct Finish {
    draft: Draft,
    classes: Vec<Rows>,
    /// Of the family's own constraints. What is added mostly keeps it.
    planted: Assignment,
}

impl Finish {
    /// A sum that treats the rows of a class alike. Some also weigh a row's Booleans alike, which
    /// keeps bins and values interchangeable.
    fn symmetric_sum(&mut self, least: i64, greatest: i64) -> Vec<(i64, VarId)> {
        let (mut terms, is_flat) = (Vec::new(), self.draft.one_in(5));
        for rows in &self.classes {
            let mut weights = self.draft.numbers(rows[0].len(), least..=greatest);
            if is_flat {
                weights.fill(if rows[0].len() == 1 { greatest } else { 0 });
            }
            terms.extend(rows.iter().flat_map(|row| weighted(&weights, row)));
        }
        terms.retain(|term| term.0 != 0);
        terms
    }

    fn planted_value(&self, terms: &[(i64, VarId)]) -> i64 {
        terms.iter().map(|&(weight, variable)| weight * self.planted[variable]).sum()
    }

    /// An equality with uneven weights takes the most conflicts.
    fn limit_a_sum(&mut self) {
        let greatest = self.draft.sketch.pick(&[3, 9, 40]);
        let terms = self.symmetric_sum(0, greatest);
        let comparison = self.draft.sketch.pick(&[Equal, Equal, AtMost]);
        let miss = i64::from(self.draft.one_in(8));
        self.draft.require(&terms, comparison, self.planted_value(&terms) - miss);
    }

    /// A constraint that is stated twice, and a second name for a variable.
    fn add_redundancy(&mut self) {
        let constraints = &self.draft.sketch.model.constraints;
        let repeated = constraints[self.draft.sketch.rng.usize(..constraints.len())].clone();
        self.draft.post(repeated);
        let original = self.draft.sketch.pick(&self.classes.concat().concat());
        self.draft.total(&[(1, original)]);
    }

    /// What the reductions can do without: rows that make one clique, a total that nothing reads, and some
    /// Booleans that are unlocked, alike or dominated.
    fn add_spares(&mut self) {
        let ([a, b, c], _) = self.attributes([0, 1, 2], |it| i64::from(it == 0));
        let ([share], _) = self.attributes([0], |it| it.min(2));
        pairs(&[a, b, c]).for_each(|pair| self.draft.require(&times(1, &pair), AtMost, 1));
        self.draft.total(&[(1, a), (2, b), (1, share)]);
        let spare = self.draft.variable(0..=1);
        self.draft.require(&[(1, spare), (-1, a), (-1, share)], AtMost, 0);
        let [alike, rivals] = [(); 2].map(|()| self.draft.variables(2, 0..=1));
        self.draft.require(&[times(1, &alike), vec![(-1, share)]].concat(), Equal, 0);
        self.draft.require(&[times(-1, &rivals), vec![(1, c)]].concat(), AtMost, 0);
        self.draft.require(&[times(1, &rivals), times(-1, &[a, c])].concat(), AtMost, 0);
    }

    /// Each row of a class keeps one of two sums low. Nothing prints their truth.
    fn add_disjunctions(&mut self) {
        let rows = self.draft.sketch.pick(&self.classes);
        let weights = [(); 2].map(|()| self.draft.numbers(rows[0].len(), -3..=3));
        let value =
            |row: &Vec<VarId>, side: usize| self.planted_value(&weighted(&weights[side], row));
        let limit = rows.iter().map(|row| value(row, 0).min(value(row, 1))).max().unwrap();
        for row in &rows {
            let mut is_low =
                |it| self.draft.reify(linear(&weighted(it, row), AtMost, limit)).into();
            let ways = weights.iter().map(|it| is_low(it)).collect();
            self.draft.post(Constraint::Holds(Condition::Any(ways)));
        }
    }

    /// Two variables that equal a column's total, which their bounds only creep towards.
    fn add_slow_cycle(&mut self) {
        let rows = self.draft.sketch.pick(&self.classes);
        let negated_total = times(-1, &column(&rows, 0));
        let [first, second] = [(); 2].map(|()| self.draft.variable(0..=14));
        self.draft.require(&[(1, first), (-1, second)], AtMost, 0);
        self.draft.require(&[(-1, first), (1, second)], AtMost, 0);
        self.draft.require(&[vec![(20, first), (-19, second)], negated_total].concat(), Equal, 0);
    }

    /// Lookups of a column's total: each is a function of the total plus its shift, modulo 4. Also
    /// returns the planted total.
    fn attributes<const N: usize>(
        &mut self,
        shifts: [i64; N],
        function: fn(i64) -> i64,
    ) -> ([VarId; N], i64) {
        let terms = times(1, &column(&self.draft.sketch.pick(&self.classes), 0));
        let (total, planted) = (self.draft.total(&terms), self.planted_value(&terms));
        let (_, greatest) = self.draft.sketch.model.domain(total).bounds().unwrap();
        let entries =
            |shift: i64| Vec::from_iter((0..=greatest).map(|it| function((it + shift) % 4)));
        (shifts.map(|shift| self.draft.look_up(total, &entries(shift))), planted)
    }

    /// Four tasks, which take their turns on a machine in an order that a column's total decides.
    fn add_machine(&mut self) {
        let tasks = self.attributes([0, 1, 2, 3], |turn| 2 * turn).0.map(|start| (start, 2));
        pairs(&tasks).for_each(|pair| keep_apart(pair, &mut self.draft.sketch));
    }

    /// Two operations on two machines. A column's total decides when they start, and which runs where.
    fn add_alternatives(&mut self) {
        let (starts, is_on) =
            (self.attributes([0, 2], |it| it).0, self.attributes([0, 1], |it| it % 2).0);
        for machine in 0..2 {
            let tasks =
                [0, 1].map(|it| self.draft.optional_task(starts[it], 2, is_on[(machine + it) % 2]));
            self.draft.post(Scheduling::Disjunctive { tasks: tasks.into(), is_strict: true });
        }
    }

    /// A word that counts on from a column's total, and may not end as it would for one other total.
    fn add_word(&mut self) {
        let (word, planted) = self.attributes([0, 1, 2, 3], |it| it);
        // State 1 is the start, and state `s + 2` follows the symbol `s`.
        let after =
            |last: i64| [0, 1, 2, 3].map(|it| if it == (last + 1) % 4 { it + 2 } else { 0 });
        let transitions = [[2, 3, 4, 5]].into_iter().chain((0..4).map(after)).flatten().collect();
        let refused = (planted + 3 + self.draft.number(1..=3)) % 4;
        let accepting = (0..4).filter(|&it| it != refused).map(|it| it + 2).collect();
        let automaton =
            Automaton { symbols: [0, 1, 2, 3].into(), transitions, start: 1, accepting };
        self.draft.post(Extensional::Regular { variables: word.into(), automaton, cost: None });
    }

    /// Two sets that the columns' totals decide, with a limit on their overlap, and a test of them.
    fn add_sets(&mut self) {
        let mut planted = Vec::new();
        let [left, right] = [[0, 1, 2], [1, 3, 0]].map(|shifts| {
            let (members, total) = self.attributes(shifts, |it| it / 2);
            planted.push(shifts.map(|shift| (total + shift) % 4 / 2));
            self.draft.set(&members)
        });
        let shared = planted[0].iter().zip(&planted[1]).map(|(a, b)| a * b).sum();
        self.draft.limit_overlap([left, right], 3, shared);
        let comparison = self.draft.sketch.pick(&[SetComparison::Subset, SetComparison::Less]);
        self.draft.reify(Condition::Sets(left, comparison, right));
    }

    /// Four different attributes of a column's total, a limit on two, and those two's products with
    /// a third.
    fn add_attributes(&mut self) {
        let (attributes, planted) = self.attributes([0, 1, 2, 3], |it| it);
        for [a, b] in pairs(&attributes) {
            self.draft.require(&[(1, a), (-1, b)], NotEqual, 0);
        }
        for (bound, [a, b]) in [-1, 0, 0].into_iter().zip([[0, 1], [1, 0], [2, 3]]) {
            self.draft.reify(linear(&[(1, attributes[a]), (-1, attributes[b])], AtMost, bound));
        }
        let limit = (planted % 4 + (planted + 1) % 4).max(4);
        self.draft.require(&times(1, &attributes[..2]), AtMost, limit);
        for &left in &attributes[..2] {
            let (operation, result) = (Operation::Times, self.draft.variable(0..=9));
            self.draft.post(Constraint::Arithmetic {
                operation,
                left,
                right: attributes[2],
                result,
            });
        }
    }

    /// A table with a column's total as its key, and one whose rows merge, on what that looks up.
    fn add_tables(&mut self) {
        let terms = times(1, &column(&self.draft.sketch.pick(&self.classes), 0));
        let (key, planted) = (self.draft.total(&terms), self.planted_value(&terms));
        let (_, greatest) = self.draft.sketch.model.domain(key).bounds().unwrap();
        let [first, second, is_high] = [(); 3].map(|()| self.draft.variable(0..=1));
        let keys = (0..=greatest).filter(|&it| it == planted || !self.draft.one_in(6));
        let rows = keys.flat_map(|it| [it, it % 2, it / 2 % 2]).collect();
        self.draft.post(Constraint::Holds(Condition::Table([key, first, second].into(), rows)));

        let rows = self.draft.sketch.pick(&self.classes);
        let last = self.draft.total(&times(1, &column(&rows, rows[0].len() - 1)));
        let (low, high) = self.draft.sketch.model.domain(last).bounds().unwrap();
        let words = (0..=greatest).flat_map(|key| (low..=high).map(move |last| (key, last)));
        let rows = words.flat_map(|(key, last)| [key, last, i64::from(key > planted)]).collect();
        self.draft.post(Constraint::Holds(Condition::Table([key, last, is_high].into(), rows)));
    }

    /// The last variable of each row, from as many classes as it takes to have a triangle.
    fn paired_variables(&self) -> Vec<VarId> {
        let mut last = Vec::new();
        for rows in &self.classes {
            if last.len() < 3 {
                last.extend(rows.iter().filter_map(|row| row.last()));
            }
        }
        last
    }

    /// For each two rows of a class, whether their last variables are equal.
    fn equalities_of_pairs(&mut self) -> Vec<VarId> {
        let last = self.paired_variables();
        pairs(&last).map(|[a, b]| self.draft.reify(linear(&[(1, a), (-1, b)], Equal, 0))).collect()
    }

    /// For each two rows of a class, an entry of one symmetric table on their last variables.
    fn costs_of_pairs(&mut self) -> Vec<VarId> {
        let last = self.paired_variables();
        let bounds = last.iter().map(|&it| self.draft.sketch.model.domain(it).bounds().unwrap());
        let (low, high) = bounds.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap();
        let by_distance = &self.draft.numbers((high - low + 1) as usize, 0..=3);
        let row = |a: i64, b: i64| [a, b, by_distance[a.abs_diff(b) as usize]];
        let rows: Vec<i64> =
            (low..=high).flat_map(|a| (low..=high).flat_map(move |b| row(a, b))).collect();
        let cost = |[a, b]: [VarId; 2]| {
            let cost = self.draft.variable(0..=3);
            self.draft
                .post(Constraint::Holds(Condition::Table([a, b, cost].into(), rows[..].into())));
            cost
        };
        pairs(&last).map(cost).collect()
    }

    fn set_goal(&mut self) {
        let draft = &mut self.draft;
        self.draft.sketch.model.goal = match draft.sketch.rng.u8(u8::from(draft.is_large)..5) {
            0 => Goal::Satisfy,
            1 if !draft.is_large => {
                let last = self.classes[0].iter().map(|row| row[row.len() - 1]).collect();
                let result = draft.variable(0..=9);
                draft.post(Constraint::Maximum { terms: last, result });
                Goal::Minimize(result)
            }
            kind => {
                let mut terms = self.symmetric_sum(-3, 5);
                if self.draft.one_in(3) {
                    terms.extend(times(1, &self.costs_of_pairs()));
                }
                if self.draft.one_in(3) {
                    terms.extend(times(2, &self.equalities_of_pairs()));
                }
                let total = self.draft.total(&terms);
                if kind == 2 { Goal::Maximize(total) } else { Goal::Minimize(total) }
            }
        };
    }

    /// One row differs from the others of its class, by a value or by a weight.
    fn twist(&mut self) {
        let (model, rng) = (&mut self.draft.sketch.model, &mut self.draft.sketch.rng);
        let variable = model.outputs[rng.usize(..model.outputs.len())];
        let mut weights = model.constraints.iter_mut().rev().filter_map(|it| match it {
            Constraint::Holds(Condition::Linear(sum)) => {
                sum.terms.iter_mut().find(|term| term.1 == variable)
            }
            _ => None,
        });
        match weights.next().filter(|_| rng.bool()) {
            Some(term) => term.0 += 1,
            None => {
                let other = self.planted[variable] ^ 1;
                model.restrict(variable, &IntSet::single(other).complement());
            }
        }
    }
}
