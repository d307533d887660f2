//! Which groups of constraints are still suspected, which are needed, and which are dropped.

use super::inquiry::Suspects;

/// Hears of the groups that are left, each time that they become fewer.
pub(super) type OnShrink<'a> = &'a mut dyn FnMut(&[usize]);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Standing {
    Suspect,
    /// Without it, the others that are left have a solution.
    Needed,
    Dropped,
}

/// A set of groups without a solution, on its way to being minimal.
pub(super) struct Shrinking<'a, 'b> {
    pub suspects: &'a Suspects<'a>,
    pub standings: Vec<Standing>,
    pub on_shrink: OnShrink<'b>,
}

impl Shrinking<'_, '_> {
    pub fn having(&self, is_wanted: impl Fn(Standing) -> bool) -> Vec<usize> {
        (0..self.standings.len()).filter(|&group| is_wanted(self.standings[group])).collect()
    }

    pub fn left(&self) -> Vec<usize> {
        self.having(|it| it != Standing::Dropped)
    }

    pub fn drop_groups(&mut self, groups: impl IntoIterator<Item = usize>) {
        groups.into_iter().for_each(|group| self.standings[group] = Standing::Dropped);
        let left = self.left();
        (self.on_shrink)(&left);
    }

    /// The constraints that are left without some more groups, which are in ascending order.
    pub fn constraints_without(&self, groups: &[usize]) -> Vec<usize> {
        let mut others = self.left();
        others.retain(|group| groups.binary_search(group).is_err());
        [&self.suspects.held[..], &self.suspects.constraints(&others)].concat()
    }
}
