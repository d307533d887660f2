//! The reductions of integer programming, for when one optimum is wanted (Achterberg, Bixby, Gu, Rothberg
//! and Weninger, *Presolve Reductions in Mixed Integer Programming*).
//!
//! Unlike the other passes they may drop solutions. But for each that they drop, one that is at least as
//! good remains, and the postsolve stack turns every remaining one into a solution of the original.
//!
//! Constants of floats are only ever replaced by numbers that are read back `exact`ly, so that ties stay ties.

mod cliques;
mod dominance;
mod exact;
mod matrix;
mod rows;
mod slopes;
mod substitution;

use super::{Infeasible, Simplified, Step, simplify};
use crate::model::{Assignment, Undo, VarId};
use matrix::Matrix;
use slopes::Slopes;

/// A round builds the matrix and simplifies again. Another follows only if this one has changed more than
/// one in 100 of the rows and columns, and there are at most 8.
const MOST_ROUNDS: usize = 8;
const SIZE_PER_CHANGE: usize = 100;

impl Simplified<'_> {
    /// The `incumbent`, if there is one, stays a solution, and so does a warm start.
    ///
    /// Taking variables out, or joining rows, helps an LP. But it hides what the other passes and local search
    /// recognise. So it is done only if at least the `linear_part` of the constraints are rows.
    pub fn reduce(
        mut self,
        incumbent: Option<&Assignment>,
        linear_part: f64,
    ) -> Result<Self, Infeasible> {
        let hinted = Vec::from_iter(self.original.search.hints().map(|it| it.0));
        let mut has_noted_copies = false;
        for _ in 0..MOST_ROUNDS {
            let protected = hinted.iter().map(|&it| self.representative(it));
            let mut matrix = Matrix::new(&self.model, protected, incumbent);
            let is_linear = self.model.goal.objective().is_some()
                && matrix.rows.len() as f64 >= linear_part * self.model.constraints.len() as f64;
            let slopes = Slopes::new(&mut matrix);
            let mut changes = vec![
                (Step::DualFixing, dominance::fix_unlocked(&slopes, &mut matrix)),
                (Step::Dominance, dominance::fix_dominated(&slopes, &mut matrix)),
                (Step::Rows, rows::drop_parallel(&mut matrix) + rows::tighten(&mut matrix)),
            ];
            if is_linear {
                changes.push((Step::MergedCliques, cliques::merge(&mut matrix)));
                changes.push((Step::ParallelColumns, dominance::merge_parallel(&mut matrix)));
                changes.push((Step::Substitution, substitution::substitute(&mut matrix)));
            }
            let (count, size) = (changes.iter().map(|it| it.1).sum::<usize>(), matrix.size());
            if count == 0 {
                break;
            }
            log::debug!("reduced: {changes:?}");
            self.steps.extend(changes.iter().filter(|it| it.1 > 0).map(|it| it.0));
            let (model, undos) = matrix.finish();
            let again = simplify(&model)?;
            if !std::mem::replace(&mut has_noted_copies, true) {
                copies(&self.representatives).for_each(|it| self.postsolve.push(it));
            }
            undos
                .into_iter()
                .chain(copies(&again.representatives))
                .for_each(|it| self.postsolve.push(it));
            self.representatives.iter_mut().for_each(|it| *it = again.representative(*it));
            self.steps.extend(again.steps);
            self.model = std::borrow::Cow::Owned(again.model.into_owned());
            if count * SIZE_PER_CHANGE <= size {
                break;
            }
        }
        self.postsolve.seal(self.original.domains.len());
        Ok(self)
    }
}

fn copies(representatives: &[VarId]) -> impl Iterator<Item = Undo> {
    let pairs = representatives.iter().enumerate().filter(|it| it.0 != it.1.index());
    pairs.map(|(copy, &source)| Undo::Copy(VarId::new(copy), source))
}
