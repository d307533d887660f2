//! Booleans of which one is true, read as one integer.
//!
//! `x[nurse, day, shift]` with at most one shift a day says the same as `shift[nurse, day]`. Once it
//! is that integer again, no move can break the rule, and all moves on integers apply.
//!
//! Swapping the values of two such integers only makes sense if equal values mean the same, such as
//! "early shift". Nothing says which Booleans correspond, except that they are added up together, as
//! in the cover of the early shift. So Booleans that share a sum get the same **label**.

use hashbrown::HashSet;

use super::draft::{Draft, Row, Source};
use super::formula::{Formula, Node, Outer, Sum};
use super::patterns::Choice;
use super::range::Range;
use crate::graph::UnionFind;
use crate::model::{Literal, VarId};

/// Literals of which at most one is true, and whether none may be.
type Group = (Vec<Literal>, bool);

/// Replaces the rows that make choices, and defines their Booleans.
pub fn make_choices(draft: &mut Draft) {
    let groups = take_groups(draft);
    if groups.is_empty() {
        return;
    }
    let labels = labels(draft, &groups);
    for (literals, is_optional) in groups {
        let options = Vec::from_iter(literals.iter().map(|&it| (labels[it.variable.index()], it)));
        let node = draft.add(Formula::Decision);
        let choice = Choice { node, options, is_optional };
        draft.ranges[node.index()] = Range::of(&choice.domain());
        for &(label, Literal { variable, negated }) in &choice.options {
            let test = if negated { Outer::IsNotZero } else { Outer::IsZero };
            draft.define(
                variable.into(),
                Sum::of(node, -label).then(test).into(),
                Source::Function,
            );
        }
        draft.choices.push(choice);
    }
}

/// A Boolean joins one group only. Equations go first, and otherwise the model's order decides.
fn take_groups(draft: &mut Draft) -> Vec<Group> {
    // A guard is better defined by its row.
    let mut is_taken = vec![false; draft.variables.len()];
    draft
        .rows
        .iter()
        .filter_map(|row| row.guard)
        .for_each(|it| is_taken[it.variable.index()] = true);
    let (mut rows, mut groups) = (std::mem::take(&mut draft.rows), Vec::new());
    for is_equation in [true, false] {
        rows.retain(|row| {
            let literals = (row.is_equation == is_equation).then(|| one_of(row, draft)).flatten();
            let is_open = |it: &Vec<Literal>| it.iter().all(|it| !is_taken[it.variable.index()]);
            let Some(literals) = literals.filter(is_open) else { return true };
            literals.iter().for_each(|it| is_taken[it.variable.index()] = true);
            groups.push((literals, !is_equation));
            false
        });
    }
    // In `a + b + c = made`, another group has taken `made`. The rest are still at most one.
    for row in rows.iter().filter(|row| row.is_equation && row.guard.is_none()) {
        let literals = one_of(row, draft).unwrap_or_default();
        let (taken, open): (Vec<_>, Vec<_>) =
            literals.into_iter().partition(|it| is_taken[it.variable.index()]);
        if open.len() > 1 && matches!(taken[..], [only] if only.negated) {
            open.iter().for_each(|it| is_taken[it.variable.index()] = true);
            groups.push((open, true));
        }
    }
    draft.rows = rows;
    groups
}

/// The free literals of a row that says that they add up to 1, or to at most 1.
fn one_of(row: &Row, draft: &Draft) -> Option<Vec<Literal>> {
    let Sum { terms, constant, .. } = &row.sum;
    let is_boolean = |&(weight, node): &(i64, Node)| {
        weight.unsigned_abs() == 1 && draft.is_free(node) && draft.range(node) == Range::new(0, 1)
    };
    if row.guard.is_some() || terms.len() < 2 || !terms.iter().all(is_boolean) {
        return None;
    }
    let signs: &[i64] = if row.is_equation { &[1, -1] } else { &[1] };
    signs.iter().find_map(|&sign| {
        let literal = |&(weight, node): &(i64, Node)| Literal {
            variable: VarId::new(node.index()),
            negated: weight != sign,
        };
        let negations = terms.iter().filter(|term| term.0 != sign).count();
        // `a = b + c` is a choice among b, c and not a. But `a = b` and `b + c ≤ a` define `a`.
        let most_negations = usize::from(row.is_equation && terms.len() > 2);
        (negations <= most_negations && constant.wrapping_mul(sign) == negations as i64 - 1)
            .then(|| terms.iter().map(literal).collect())
    })
}

/// By variable: its label, from 1 on. No two Booleans of a group have the same.
fn labels(draft: &Draft, groups: &[Group]) -> Vec<i64> {
    let count = draft.variables.len();
    // By class of Booleans that get one label: the groups that it has a Boolean of.
    let mut groups_of = vec![HashSet::new(); count];
    let mut group_of = vec![None; count];
    for (group, (literals, _)) in groups.iter().enumerate() {
        for variable in literals.iter().map(|it| it.variable.index()) {
            (group_of[variable], groups_of[variable]) = (Some(group), HashSet::from([group]));
        }
    }
    let rows = draft.rows.iter().map(|row| &row.sum);
    let sums = draft
        .formulas
        .iter()
        .filter_map(|it| if let Formula::Sum(sum) = it { Some(sum) } else { None });
    let links = rows.chain(sums).filter_map(|sum| {
        let grouped =
            sum.terms.iter().filter_map(|it| Some((it.1.index(), (*group_of.get(it.1.index())?)?)));
        let (variables, groups): (Vec<usize>, HashSet<usize>) = grouped.unzip();
        (variables.len() > 1 && variables.len() == groups.len()).then_some(variables)
    });
    // A short sum may well join different things, as "no early shift after a late one" does. The
    // long ones go first, and it then finds that its classes have a group in common.
    let mut links = Vec::from_iter(links);
    links.sort_by_key(|link| std::cmp::Reverse(link.len()));
    let (mut classes, mut refused) = (UnionFind::new(count), HashSet::new());
    for pair in links.iter().flat_map(|link| link.windows(2)) {
        let mut ends = [classes.find(pair[0]), classes.find(pair[1])];
        ends.sort_by_key(|&class| groups_of[class].len());
        let [smaller, larger] = ends;
        if smaller == larger || refused.contains(&ends) {
            continue;
        } else if groups_of[smaller].iter().any(|group| groups_of[larger].contains(group)) {
            refused.insert(ends);
            continue;
        }
        let mut joined = std::mem::take(&mut groups_of[larger]);
        joined.extend(std::mem::take(&mut groups_of[smaller]));
        groups_of[classes.join(smaller, larger)] = joined;
    }
    // Each class takes a label that is higher than any so far in its groups.
    let (mut labels, mut highest) = (vec![0; count], vec![0; groups.len()]);
    for variable in (0..count).filter(|&it| group_of[it].is_some()) {
        let class = classes.find(variable);
        if class == variable {
            labels[class] = 1 + groups_of[class].iter().map(|&it| highest[it]).max().unwrap_or(0);
            groups_of[class].iter().for_each(|&group| highest[group] = labels[class]);
        }
        labels[variable] = labels[class];
    }
    labels
}
