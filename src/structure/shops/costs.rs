//! The objective, as a sum of maxima of lines in the times.
//!
//! A makespan is one term with a line for each job. A job's lateness is a term with its own line and a
//! flat one. The price of a mode is a term with flat lines only.

use super::FAR;
use super::drawing::Drawing;
use super::keys::{Guard, holds};
use super::reader::Reader;
use crate::structure::flow::{Affine, Node, Sum};

/// `slope · time + constant`, while the guard holds. A flat one has no time.
pub struct Line {
    pub guard: Guard,
    pub slope: i64,
    pub constant: i64,
    pub activity: u32,
    /// The time's position among the activity's.
    pub time: usize,
}

/// A line, and its time, before there are activities.
pub type Loose = (Line, Option<Node>);

impl Line {
    #[inline]
    pub fn applies(&self, values: &[u8]) -> bool {
        holds(&self.guard, values)
    }
}

/// The terms, and whether they are all.
pub fn read(reader: &mut Reader) -> (Vec<Vec<Loose>>, bool) {
    reader.scene.suppose([]);
    let cost = reader.flow.cost.map(|it| reader.scene.terms(&Sum::of(it, 0))).unwrap_or_default();
    let terms = Vec::from_iter(cost.terms.iter().filter_map(|&it| read_term(it, reader)));
    let is_whole = terms.len() == cost.terms.len();
    (terms, is_whole)
}

fn read_term(term: (i64, Node), reader: &mut Reader) -> Option<Vec<Loose>> {
    let mut lines: Vec<Loose> = Vec::new();
    for part in reader.parts(Affine { terms: [term].into_iter().collect(), constant: 0 }) {
        reader.for_each_case(part.terms.iter().map(|it| it.1), |scene, guard| {
            scene.pieces(scene.reduced(&part))?.into_iter().try_for_each(
                |Affine { terms, constant }| {
                    let (slope, time) = terms.first().map_or((0, None), |it| (it.0, Some(it.1)));
                    let line = Line { guard: guard.clone(), slope, constant, activity: 0, time: 0 };
                    (terms.len() <= 1).then(|| lines.push((line, time)))
                },
            )
        })?;
    }
    // Each part of a maximum repeats its floor.
    let is_floor = |it: &Line| it.slope == 0 && it.guard.is_empty();
    if let Some(floor) = lines.iter().filter(|it| is_floor(&it.0)).map(|it| it.0.constant).max() {
        lines.retain(|it| it.0.slope != 0 || it.0.constant > floor);
        lines.push((
            Line { guard: Guard::new(), slope: 0, constant: floor, activity: 0, time: 0 },
            None,
        ));
    }
    Some(lines)
}

/// Names each line's activity, and gives the modes the starts from which they raise the cost.
pub fn attach(mut terms: Vec<Vec<Loose>>, drawing: &mut Drawing) -> Vec<Vec<Line>> {
    for lines in &mut terms {
        // A maximum of many has no floor that matters.
        let first = lines.iter().find_map(|it| it.1);
        let is_lone = lines.iter().all(|it| it.1.is_none() || it.1 == first);
        for at in 0..lines.len() {
            let (line @ Line { slope, constant, .. }, Some(time)) = &lines[at] else { continue };
            let flat = lines
                .iter()
                .take_while(|_| is_lone)
                .filter(|it| it.1.is_none() && it.0.guard == line.guard);
            let floor = flat.map(|it| it.0.constant).max().unwrap_or(0);
            let (activity, position) = drawing.place_of(*time);
            for mode in
                drawing.modes_under(activity, &line.guard).into_iter().filter(|_| *slope > 0)
            {
                let mode = &mut drawing.activities[activity].modes[mode];
                let due = floor.saturating_sub(*constant).div_euclid(*slope).clamp(-FAR, FAR);
                mode.due = mode.offsets[position].map_or(mode.due, |it| mode.due.min(due - it));
            }
            (lines[at].0.activity, lines[at].0.time) = (activity as u32, position);
        }
    }
    terms.into_iter().map(|lines| lines.into_iter().map(|it| it.0).collect()).collect()
}
