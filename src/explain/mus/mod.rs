//! Questions about the constraints of a model without solutions: a minimal unsatisfiable subset
//! (MUS) of them, and a minimal correction set (MCS), without which there is a solution.
//!
//! Constraints come in groups. For a MUS, the groups that a Boolean can switch off go first, on one
//! engine; the others are left out of one whole search after another.

mod correction;
mod deletion;
mod inquiry;
mod queue;
mod ranges;
mod shrinking;
mod submodel;
mod switches;

pub use inquiry::{Effort, Inquiry, Subset, Suspects};
pub use ranges::beyond_definitions;
pub use submodel::Definitions;

use crate::sharing::Stop;
use shrinking::{OnShrink, Shrinking, Standing};

impl Inquiry<'_> {
    /// Groups that have no solution together, although any fewer do. All the suspects together must
    /// have none.
    pub fn find_mus(
        &mut self,
        suspects: &Suspects,
        effort: Effort,
        on_shrink: OnShrink,
    ) -> Result<Subset, Stop> {
        self.allow(effort);
        let standings = vec![Standing::Suspect; suspects.groups.len()];
        let shrinking = &mut Shrinking { suspects, standings, on_shrink };
        switches::shrink(shrinking, self)?;
        deletion::shrink(shrinking, self)?;
        let is_minimal = !shrinking.standings.contains(&Standing::Suspect);
        Ok(Subset { members: shrinking.left(), is_minimal })
    }

    /// Groups without which there is a solution, although there is none without any fewer. The later
    /// a group comes, the sooner it is given up. `None` if no solution is found at all.
    pub fn find_mcs(
        &mut self,
        suspects: &Suspects,
        effort: Effort,
    ) -> Result<Option<Subset>, Stop> {
        self.allow(effort);
        correction::find(suspects, self)
    }
}
