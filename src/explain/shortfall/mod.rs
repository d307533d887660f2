//! A conflict as a sum: some constraints need more than others allow.
//!
//! One member of the conflict may be broken at a cost of 1 for each unit. The least cost is the
//! shortfall, and the duals say how much each row's constant adds to it.

mod rows;

use hashbrown::{HashMap, HashSet};

use super::case::Case;
use super::groups::Group;
use super::page::{Page, decimal};
use crate::model::{Condition, Constraint};
use crate::simplex::{Limits, Simplex, Status};
use rows::Rows;
#[cfg(test)]
pub use rows::check_rows;

/// The work of all the linear programs together, which is about two seconds.
const MOST_TICKS: u64 = 1_000_000_000;
/// An amount below this may be due to the simplex's tolerances.
const LEAST_AMOUNT: f64 = 1e-5;

struct Shortfall {
    /// By member, and then for all other rows and bounds together: what it needs, and what it allows.
    amounts: Vec<[f64; 2]>,
    /// Those whose rows are in the sum.
    constraints: HashSet<usize>,
}

/// Prints nothing unless the conflict's sums alone have no solution, even in fractions. Returns the
/// constraints that it has added up.
pub fn print(case: &Case, conflict: &[&Group], page: &mut Page) -> Option<HashSet<usize>> {
    let members = conflict.iter().copied().filter(|it| !it.is_declaration);
    let (breakable, members) =
        (members.clone().count(), Vec::from_iter(members.chain(&case.bounds)));
    let owned = members
        .iter()
        .zip(0..)
        .flat_map(|(group, at)| group.constraints.iter().map(move |&it| (it, at)));
    let owners: HashMap<usize, usize> = owned.collect();

    let mut domains = case.model.domains.clone();
    for &index in case.bounds.iter().flat_map(|it| &it.constraints) {
        if let Constraint::Holds(Condition::In(variable, values)) = &case.model.constraints[index] {
            domains[variable.index()] = domains[variable.index()].intersection(values);
        }
    }
    let mut constraints = Vec::from_iter(
        conflict.iter().copied().chain(&case.bounds).flat_map(|it| &it.constraints).copied(),
    );
    constraints.extend(case.definitions.needed(&case.model, &constraints));
    let rows = Rows::new(&case.model, &domains, &constraints);

    // The units of what is scarce are the natural ones, so a member that allows is preferred.
    let (mut ticks, mut chosen) = (MOST_TICKS, None);
    for broken in 0..breakable {
        if let Some(shortfall) = weigh(&rows, (&owners, members.len()), broken, &mut ticks) {
            let [needs, allows] = shortfall.amounts[broken];
            let is_scarce = allows > needs;
            chosen = chosen.filter(|_| !is_scarce).or(Some(shortfall));
            if is_scarce {
                break;
            }
        }
    }
    let Shortfall { amounts, constraints } = chosen?;
    let labels = || {
        members
            .iter()
            .map(|it| &it.label[..])
            .chain(["the variables' domains, with the other constraints"])
    };
    let [needs, allows] = [0, 1].map(|side| {
        Vec::from_iter(
            labels().zip(amounts.iter().map(|it| it[side])).filter(|it| it.1 > LEAST_AMOUNT),
        )
    });
    if needs.is_empty() || allows.is_empty() {
        return Some(constraints);
    }
    let shown = |amount: f64| decimal(amount).trim_end_matches(".0").to_owned();
    for (heading, side) in
        [("Added up, these need at least", needs), ("And these allow at most", allows)]
    {
        let line = |&(label, amount): &(&str, f64)| match side.len() {
            1 => label.to_owned(),
            _ => format!("{} for {label}", shown(amount)),
        };
        page.print(
            &format!("{heading} {}:", shown(side.iter().map(|it| it.1).sum())),
            side.iter().map(line),
        );
    }
    Some(constraints)
}

/// `None` unless breaking this member is needed, and enough.
fn weigh(
    rows: &Rows,
    (owners, members): (&HashMap<usize, usize>, usize),
    broken: usize,
    ticks: &mut u64,
) -> Option<Shortfall> {
    let owner = |row: usize| owners.get(&rows.all[row].source?).copied();
    let mut simplex = Simplex::new();
    rows.columns.iter().for_each(|&(low, high)| _ = simplex.add_column(0.0, low, high));
    for (number, row) in rows.all.iter().enumerate() {
        let signs = if owner(number) == Some(broken) { &[1.0, -1.0][..] } else { &[] };
        let excess = Vec::from_iter(
            signs.iter().map(|&sign| (simplex.add_column(1.0, 0.0, f64::INFINITY), sign)),
        );
        simplex.add_row(row.terms.iter().copied().chain(excess), row.bounds.0, row.bounds.1);
    }
    let status = simplex.solve(Limits { ticks: *ticks, ..Limits::NONE });
    *ticks = ticks.saturating_sub(simplex.ticks());
    let (mut rest, mut duals) = (simplex.objective(), Vec::new());
    (status == Status::Optimal && rest > LEAST_AMOUNT).then(|| simplex.duals(&mut duals))?;
    let mut amounts = vec![[0.0; 2]; members + 1];
    let mut book =
        |member: usize, amount: f64| amounts[member][usize::from(amount < 0.0)] += amount.abs();
    for &(row, dual) in &duals {
        if let Some(member) = owner(row) {
            let (low, high) = rows.all[row].bounds;
            let amount = dual * if dual > 0.0 { low } else { high };
            book(member, amount);
            rest -= amount;
        }
    }
    book(members, rest);
    Some(Shortfall {
        amounts,
        constraints: duals.iter().filter_map(|it| rows.all[it.0].source).collect(),
    })
}
