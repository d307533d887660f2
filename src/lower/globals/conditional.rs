//! Activity rules, and tables of levels.

use hashbrown::hash_map::{Entry, HashMap};

use crate::engine::Lit;
use crate::graph::strong_components;
use crate::lower::encoder::{Encoder, Posted};
use crate::model::VarId;
use crate::model::globals::{Activation, Conditional};
use crate::propagators::{Founded, LevelTable, Rule};

pub fn post(encoder: &mut Encoder, constraint: &Conditional) -> Posted {
    match constraint {
        Conditional::Activity { active, rules } => activity(encoder, active, rules),
        Conditional::LevelTable { row, column, width, levels, level } => {
            let (row, column) = (encoder.int(*row), encoder.int(*column));
            let rows = encoder.positions(row, 0, levels.len() / width)?;
            let columns = encoder.positions(column, 0, *width)?;
            let sides = [(row, &rows), (column, &columns)].map(|(int, values)| {
                (int, values.iter().map(|it| encoder.takes(int, it.0)).collect())
            });
            let entry = |row: usize, column: usize| levels[rows[row].1 * width + columns[column].1];
            let table = LevelTable::new(sides, entry, encoder.int(*level));
            encoder.engine.post(table);
            Ok(())
        }
    }
}

/// A node is active exactly if one of its rules fires, which clauses can say. Rules in a cycle
/// could then keep each other active with no cause outside, so those need a propagator as well.
fn activity(encoder: &mut Encoder, active: &[VarId], activations: &[Activation]) -> Posted {
    let active: Vec<Lit> = active.iter().map(|&it| encoder.lit(it)).collect();
    let mut causes = vec![Vec::new(); active.len()];
    let mut successors = vec![Vec::new(); active.len()];
    // Rules often have the same premise and different targets. They share one literal.
    let (mut rules, mut premises) = (Vec::new(), HashMap::new());
    for &Activation { ref sources, condition, target } in activations {
        let needs = sources.iter().map(|&source| active[source]).chain([encoder.lit(condition)]);
        let fires = match premises.entry(needs.collect::<Vec<_>>()) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                let fires = encoder.all(new.key())?;
                *new.insert(fires)
            }
        };
        causes[target].push(!fires);
        sources.iter().for_each(|&source| successors[source].push(target));
        rules.push(Rule { sources: sources.clone(), fires, target });
    }
    active.iter().zip(causes).try_for_each(|(&lit, causes)| encoder.define_all(!lit, &causes))?;
    let components = strong_components(active.len(), |node| successors[node].iter().copied());
    let is_on_cycle =
        |rule: &Rule| rule.sources.iter().any(|&it| components[it] == components[rule.target]);
    if rules.iter().any(is_on_cycle) {
        encoder.engine.post(Founded::new(active, rules));
    }
    Ok(())
}
