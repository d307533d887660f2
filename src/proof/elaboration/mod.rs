//! Turns the trace of a search into a proof that VeriPB can check.
//!
//! The first pass goes backwards from the conclusion, and finds out which facts it needs. The second
//! proves those again in order, and writes them. Both replay a fact's steps on a `store` that has what
//! held at the root at that time. A mistake here can't make a wrong proof pass, only a right one fail.

mod cases;
mod cuts;
mod hint;
mod linear;
mod overloads;
mod pigeonhole;
mod prover;
mod reasoning;
mod store;
mod subtours;
mod vocabulary;
mod writer;

use std::io::{self, Write};

use hashbrown::HashMap;

pub use vocabulary::Vocabulary;

use super::encoding::{Encoding, Lit, Sum, Term};
use crate::engine::Fact;
use hint::Hint;
use prover::Prover;
use store::{Place, Store};
use writer::Writer;

#[derive(Debug, thiserror::Error)]
pub enum ElaborationError {
    #[error("internal error: cannot justify {0}")]
    Unjustified(String),
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// What a proof shows. Costs are what is minimised: the objective, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conclusion {
    Unsatisfiable,
    Satisfiable,
    /// No solution costs less than `least`, and one has the cost `best`.
    Bounds {
        least: i128,
        best: Option<i128>,
    },
}

/// A traced search, and what it started from.
pub struct Evidence<'a> {
    pub encoding: &'a Encoding,
    pub vocabulary: Vocabulary,
    pub facts: Vec<Fact>,
    /// The best solution, by variable of the encoding.
    pub solution: Option<Vec<i64>>,
    /// The equations that the search has unfolded the cost by, as numbers of constraints with multipliers.
    pub cost_equations: Vec<(usize, i128)>,
}

/// Writes the proof of all that the evidence shows.
pub fn elaborate(
    mut evidence: Evidence,
    sink: &mut impl Write,
) -> Result<Conclusion, ElaborationError> {
    for fact in &evidence.facts {
        if let Fact::Total(total, parts) = fact {
            evidence.vocabulary.add_total(*total, parts);
        }
    }
    let Evidence { encoding, vocabulary, facts, solution, .. } = &evidence;
    let best =
        solution.as_ref().zip(encoding.cost.as_ref()).map(|(values, cost)| value_of(cost, values));
    let (mut prover, mut store) = (Prover::new(&evidence, best), Store::new(&vocabulary.variables));
    let mut marks = Vec::new();
    while marks.len() < facts.len() && !store.is_refuted() {
        marks.push(store.mark());
        take_in(marks.len() - 1, &evidence, &mut store);
    }
    let (conclusion, last_step) = conclude(encoding, best, solution.is_some(), &mut store);
    let last_uses = find_uses(&last_step, &marks, &mut prover, &mut store)?;

    let mut writer = Writer::new(encoding, vocabulary);
    solution.iter().for_each(|values| writer.solution(values, encoding));
    let mut expiring = HashMap::<usize, Vec<u32>>::new();
    for (index, last_use) in last_uses.into_iter().enumerate() {
        if let Some(user) = last_use {
            expiring.entry(user).or_default().push(index as u32);
            writer.state_fact(index as u32, &prover.prove(index, &mut store)?);
            writer.forget(&expiring.remove(&index).unwrap_or_default());
            writer.flush(sink)?;
        }
        take_in(index, &evidence, &mut store);
    }
    let last = last_step.map(|it| format!(" : {}", writer.state(&it))).unwrap_or_default();
    writer.conclude(&match conclusion {
        Conclusion::Satisfiable => "SAT".into(),
        Conclusion::Unsatisfiable if encoding.cost.is_none() => format!("UNSAT{last}"),
        Conclusion::Unsatisfiable => format!("BOUNDS INF{last} INF"),
        Conclusion::Bounds { least, best: Some(best) } => format!("BOUNDS {least}{last} {best}"),
        Conclusion::Bounds { least, best: None } => format!("BOUNDS {least}{last} INF"),
    });
    writer.flush(sink)?;
    Ok(conclusion)
}

/// The cost is one integer, or the one literal of a Boolean.
fn value_of(cost: &Sum, values: &[i64]) -> i128 {
    let value = |term| match term {
        Term::Int(var) => values[var.index()],
        Term::Is(lit) => (values[lit.var.index()] >= lit.value).into(),
    };
    cost.terms
        .iter()
        .fold(cost.constant, |sum, &(factor, term)| sum + factor * i128::from(value(term)))
}

/// Adds a fact to the root, if it is about the root.
fn take_in(index: usize, Evidence { facts, vocabulary, .. }: &Evidence, store: &mut Store) {
    let Fact::Root(_, atom) = facts[index] else { return };
    let lit = vocabulary.lit(atom);
    if !store.is_refuted() && !store.holds(lit) {
        store.cite(Hint::Fact(index as u32));
        store.conclude(lit);
    }
}

/// What the root shows in the end, and the constraint that says so.
fn conclude(
    encoding: &Encoding,
    best: Option<i128>,
    is_solved: bool,
    store: &mut Store,
) -> (Conclusion, Option<Hint>) {
    if let Some(contradiction) = store.prove(Vec::new(), |_| false) {
        let conclusion =
            best.map_or(Conclusion::Unsatisfiable, |least| Conclusion::Bounds { least, best });
        return (conclusion, Some(Hint::Lemma(contradiction)));
    }
    let Some(cost) = &encoding.cost else {
        assert!(is_solved, "a search without a cost ends in a solution or a contradiction");
        return (Conclusion::Satisfiable, None);
    };
    let least = -store.greatest(&-cost.clone());
    let conclusion = Conclusion::Bounds { least: least.min(best.unwrap_or(least)), best };
    let Some(&(sign, term)) = cost.terms.first() else { return (conclusion, None) };
    let (var, variables) = (term.var(), store.variables);
    let bound = if sign > 0 {
        variables.at_least(var, store.low(var))
    } else {
        variables.at_most(var, store.high(var))
    };
    if bound == Lit::TRUE {
        return (
            conclusion,
            encoding.limits.get(&var).filter(|_| sign < 0).map(|&it| Hint::Row(it)),
        );
    }
    let unit = Hint::Lemma(store.prove(vec![!bound], |_| false).expect("the bound holds"));
    let shortfall = -variables.range(&variables.definition(bound).sum).0;
    let is_boolean = variables.bits(var) == 1;
    (
        conclusion,
        Some(if is_boolean {
            unit
        } else {
            Hint::Sum([(1, Hint::Definition(bound)), (shortfall, unit)].into())
        }),
    )
}

/// By fact: the last one that cites it, if it is needed at all. It leaves the store empty.
fn find_uses(
    last_step: &Option<Hint>,
    marks: &[Place],
    prover: &mut Prover,
    store: &mut Store,
) -> Result<Vec<Option<usize>>, ElaborationError> {
    let mut last_uses = vec![None; marks.len()];
    last_step
        .iter()
        .for_each(|it| it.visit_facts(&mut |fact| last_uses[fact as usize] = Some(marks.len())));
    for (index, &mark) in marks.iter().enumerate().rev() {
        store.undo(mark);
        if last_uses[index].is_some() {
            prover
                .prove(index, store)?
                .visit_facts(&mut |fact| _ = last_uses[fact as usize].get_or_insert(index));
        }
    }
    Ok(last_uses)
}
