//! Moving costs between tables and values so that the bound rises (Tourani, Shekhovtsov, Rother
//! and Savchynskyy, *MPLP++: Fast, Parallel Dual Block-Coordinate Ascent for Dense Graphical
//! Models*). Any moves are valid under any domains, so backtracking undoes none.

use crate::engine::{Int, Lit, State};

/// A variable, with a literal and a cost for each of its values.
pub struct CostNode {
    pub int: Int,
    pub lits: Box<[Lit]>,
    pub costs: Vec<i64>,
}

/// A cost for each pair of values of two different nodes, row by row.
pub struct CostTable {
    pub nodes: [usize; 2],
    pub costs: Box<[i64]>,
}

struct Edge {
    nodes: [usize; 2],
    /// By end: the table, with a row for each value of that end.
    tables: [Box<[i64]>; 2],
    /// By end and value: the cost that has been moved from the table onto that value. For each pair
    /// of values, the two amounts and `constant` add up to no more than the table's entry.
    given: [Vec<i64>; 2],
    /// The cost that has been moved out of all entries alike, straight into the bound.
    constant: i64,
    /// If one end was fixed at the last move: which end, and its value. While it stays so, there is
    /// nothing more to move.
    settled_by: Option<(usize, usize)>,
}

pub(super) struct Costs {
    /// Their costs include what the tables have given.
    pub nodes: Vec<CostNode>,
    edges: Vec<Edge>,
    /// By node: the values that are left.
    domains: Vec<Vec<usize>>,
}

impl Costs {
    pub fn new(mut nodes: Vec<CostNode>, tables: Vec<CostTable>, scale: i64) -> Self {
        nodes.iter_mut().flat_map(|node| &mut node.costs).for_each(|cost| *cost *= scale);
        let edge = |CostTable { nodes: ends, costs }| {
            let [rows, columns] = ends.map(|node| nodes[node].lits.len());
            let by_rows: Box<[i64]> = costs.iter().map(|cost| scale * cost).collect();
            let by_columns =
                (0..costs.len()).map(|it| by_rows[it % rows * columns + it / rows]).collect();
            let constant = by_rows.iter().copied().min().unwrap_or(0);
            let given = [vec![0; rows], vec![0; columns]];
            Edge { nodes: ends, tables: [by_rows, by_columns], given, constant, settled_by: None }
        };
        let edges = tables.into_iter().map(edge).collect();
        Self { domains: vec![Vec::new(); nodes.len()], nodes, edges }
    }

    /// Returns whether each node has a value.
    pub fn read_domains(&mut self, state: &State) -> bool {
        self.nodes.iter().zip(&mut self.domains).all(|(node, domain)| {
            domain.clear();
            domain.extend((0..node.lits.len()).filter(|&value| !state.is_false(node.lits[value])));
            !domain.is_empty()
        })
    }

    pub fn least(&self, node: usize) -> i64 {
        self.domains[node].iter().map(|&value| self.nodes[node].costs[value]).min().unwrap_or(0)
    }

    pub fn bound(&self) -> i64 {
        let constants = self.edges.iter().map(|edge| edge.constant);
        constants.chain((0..self.nodes.len()).map(|node| self.least(node))).sum()
    }

    /// Visits each table once. Returns the work.
    pub fn sweep(&mut self) -> usize {
        let mut work = self.edges.len();
        for edge in &mut self.edges {
            let domains = edge.nodes.map(|node| &self.domains[node][..]);
            if edge.settled_by.is_none_or(|(end, value)| domains[end] != [value]) {
                let end = usize::from(domains[1].len() < domains[0].len());
                edge.settled_by = (domains[end].len() == 1).then(|| (end, domains[end][0]));
                edge.rebalance(end, domains, &mut self.nodes);
                work += edge.tables[0].len() / 2;
            }
        }
        work
    }
}

impl Edge {
    /// Moves all cost back into the table, and then out again so that the two ends get about equal
    /// shares of the cheapest totals.
    fn rebalance(&mut self, near: usize, domains: [&[usize]; 2], nodes: &mut [CostNode]) {
        let far = 1 - near;
        self.add_given(-1, nodes);
        let [near_costs, far_costs] = [near, far].map(|end| &nodes[self.nodes[end]].costs);
        let [near_given, far_given] = self.given.get_disjoint_mut([near, far]).expect("two ends");
        let row = |value: usize| &self.tables[near][value * far_costs.len()..][..far_costs.len()];

        far_given.fill(i64::MAX);
        for &value in domains[near] {
            let totals = domains[far].iter().map(|&other| row(value)[other] + far_costs[other]);
            let half = (totals.min().unwrap_or(0) - near_costs[value]) / 2;
            for (given, cost) in far_given.iter_mut().zip(row(value)) {
                *given = (*given).min(cost - half);
            }
        }
        // Removed values take part too. The table then has no negative entry under any domains, so
        // it never has to appear in a reason.
        for (value, given) in near_given.iter_mut().enumerate() {
            *given = row(value)
                .iter()
                .zip(&*far_given)
                .map(|(cost, other)| cost - other)
                .min()
                .unwrap_or(0);
        }
        // Normalise, so that each end's first value gets nothing. Otherwise a constant amount could
        // be passed round a cycle of tables, and grow without limit.
        self.constant = 0;
        for given in &mut self.given {
            let first = given[0];
            given.iter_mut().for_each(|it| *it -= first);
            self.constant += first;
        }
        self.add_given(1, nodes);
    }

    fn add_given(&self, sign: i64, nodes: &mut [CostNode]) {
        for (&node, given) in self.nodes.iter().zip(&self.given) {
            nodes[node].costs.iter_mut().zip(given).for_each(|(cost, given)| *cost += sign * given);
        }
    }
}
