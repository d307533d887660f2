//! Random operands for a call of a global, as MiniZinc text.

use std::ops::RangeInclusive;

use fastrand::Rng;

/// Declares the random operands of one case. Its arrays start at `first`.
pub struct Case {
    pub rng: Rng,
    pub first: i64,
    pub declarations: String,
}

impl Case {
    pub fn declare(&mut self, kind: &str, value: &str) -> String {
        let name = format!("v{}", self.declarations.lines().count());
        self.declarations += &format!("{kind}: {name}{value};\n");
        name
    }

    pub fn indices(&self, length: i64) -> String {
        format!("{}..{}", self.first, self.first + length - 1)
    }

    pub fn set(&mut self, range: RangeInclusive<i64>) -> String {
        let sure = self.rng.i64(range.clone());
        let values: Vec<_> = range.filter(|&it| it == sure || self.rng.u8(..5) > 0).collect();
        format!("{values:?}").replace('[', "{").replace(']', "}")
    }

    pub fn int(&mut self, range: RangeInclusive<i64>) -> String {
        let kind = format!("var {}", self.set(range));
        self.declare(&kind, "")
    }

    pub fn array(&mut self, length: i64, mut entry: impl FnMut(&mut Self) -> String) -> String {
        let entries: Vec<_> = (0..length).map(|_| entry(self)).collect();
        format!("array1d({}, [{}])", self.indices(length), entries.join(", "))
    }

    pub fn ints(&mut self, length: i64, range: RangeInclusive<i64>) -> String {
        self.array(length, |case| case.int(range.clone()))
    }

    pub fn numbers(&mut self, length: i64, range: RangeInclusive<i64>) -> String {
        self.array(length, |case| case.rng.i64(range.clone()).to_string())
    }

    pub fn bools(&mut self, length: i64) -> String {
        self.array(length, |case| case.declare("var bool", ""))
    }

    pub fn optional(&mut self, length: i64) -> String {
        self.array(length, |case| case.declare("var opt 0..2", ""))
    }

    pub fn subset(&mut self, universe: &str) -> String {
        self.declare(&format!("var set of {universe}"), "")
    }

    /// The arguments of a forest of five vertices, with `resources` after the edges' ends.
    pub fn forest(&mut self, resources: &str) -> String {
        let (from, to) = (self.numbers(7, 1..=5), self.numbers(7, 1..=5));
        format!("5, {from}, {to}, {resources}{}, {}", self.bools(7), self.int(1..=3))
    }

    /// The arguments of `soft_prec` on three features, but for the order.
    pub fn subscription(&mut self) -> String {
        let features = self.first..=self.first + 2;
        let ends = [3, 3, 2, 2].map(|count| self.numbers(count, features.clone())).join(", ");
        let weights = [3, 2].map(|count| self.numbers(count, 0..=3)).join(", ");
        format!("{ends}, {weights}, {}, {}, {}", self.bools(3), self.bools(2), self.int(1..=9))
    }

    pub fn order(&mut self) -> String {
        format!("array2d({0}, {0}, {1})", self.indices(3), self.bools(9))
    }

    pub fn soft_resource(&mut self, tasks: i64, mode: &str) -> String {
        let tasks = [-1..=1, 0..=2, 1..=2].map(|range| self.ints(tasks, range)).join(", ");
        let (ideal, cost) = (self.numbers(2, 0..=2), self.ints(2, 0..=2));
        let boundaries = format!("array1d({}, [-1, 1, 3])", self.indices(3));
        format!("{tasks}, 3, {boundaries}, {ideal}, {cost}, {}, {mode}", self.int(0..=3))
    }

    pub fn neighbours(&mut self) -> String {
        self.array(4, |case| {
            let universe = case.set(case.first..=case.first + 3);
            case.subset(&universe)
        })
    }

    /// Indices into an array of `length`.
    pub fn pointers(&mut self, count: i64, length: i64) -> String {
        self.ints(count, self.first..=self.first + length - 1)
    }

    pub fn matrix(
        &mut self,
        rows: i64,
        columns: &str,
        width: i64,
        range: RangeInclusive<i64>,
    ) -> String {
        format!("array2d(1..{rows}, {columns}, {})", self.numbers(rows * width, range))
    }

    /// For the globals whose arrays have to start at 1.
    pub fn one_based(&mut self) -> &mut Self {
        self.first = 1;
        self
    }

    /// The arguments of a global on a graph, with some variables for nodes in the middle.
    pub fn graph(&mut self, node_arguments: usize) -> String {
        let nodes = self.first..=self.first + 3;
        let mut arguments = vec![self.numbers(5, nodes.clone()), self.numbers(5, nodes.clone())];
        arguments.extend((0..node_arguments).map(|_| self.int(nodes.clone())));
        arguments.extend([self.bools(4), self.bools(5)]);
        arguments.join(", ")
    }
}
