//! The questions that an explanation answers, from the most useful one on. Each answer is printed
//! as soon as it is known.

use std::cmp::Reverse;

use hashbrown::HashSet;

use super::case::Case;
use super::folding::fold;
use super::groups::Group;
use super::mus::{Effort, Inquiry, Subset, Suspects};
use super::page::Page;
use super::shortfall;
use crate::sharing::Stop;

// The conflict takes as long as it needs. The other sections must not keep the user waiting.
const BOUNDS_EFFORT: Effort = Effort::Attempts(8);
const DETAIL_EFFORT: Effort = Effort::Attempts(16);
const CORRECTION_EFFORT: Effort = Effort::Attempts(64);

/// Up to this many parts are worth listing even if all of them are needed.
const FEW_PARTS: usize = 3;
/// A longer correction that may not be minimal is no advice.
const SHORT_CORRECTION: usize = 10;

const NOT_MINIMAL: &str =
    "Within the variables' domains, these constraints can't all hold. The list may not be minimal:";

pub struct Sections<'a, 'b, 'c> {
    pub case: &'a Case,
    pub inquiry: Inquiry<'b>,
    pub page: &'a mut Page<'c>,
}

impl<'a> Sections<'a, '_, '_> {
    pub fn print(mut self) -> Result<(), Stop> {
        let conflict = self.conflict()?;
        let summed = shortfall::print(self.case, &conflict, self.page);
        self.bounds(&conflict)?;
        self.detail(&conflict, summed)?;
        self.correction(&conflict)
    }

    /// As few items as will do, and then the narrowings that those need.
    fn conflict(&mut self) -> Result<Vec<&'a Group>, Stop> {
        let Case { constraints, narrowings, bounds, .. } = self.case;
        let (constraints, narrowings) = (Vec::from_iter(constraints), Vec::from_iter(narrowings));
        let page = &*self.page;
        let mut shrink = |groups: &[&'a Group], others: &[&Group]| {
            let suspects = suspects(groups, others.iter().copied().chain(bounds));
            let on_shrink = &mut |left: &[usize]| {
                page.draft(NOT_MINIMAL, labels(&[&chosen(groups, left), others].concat()));
            };
            let Subset { members, is_minimal } =
                self.inquiry.find_mus(&suspects, Effort::Unlimited, on_shrink)?;
            Ok::<_, Stop>((chosen(groups, &members), is_minimal))
        };
        page.draft(NOT_MINIMAL, labels(&[&constraints[..], &narrowings].concat()));
        let (constraints, has_fewest) = shrink(&constraints, &narrowings)?;
        let (narrowings, is_minimal) = shrink(&narrowings, &constraints)?;
        let conflict = [constraints, narrowings].concat();
        let heading = match (conflict.len(), has_fewest && is_minimal) {
            (0, _) => "The variables' domains alone leave no solution.",
            (1, _) => "Within the variables' domains, this constraint can't hold:",
            (_, true) => {
                "Within the variables' domains, these constraints can't all hold, but any fewer can:"
            }
            (_, false) => NOT_MINIMAL,
        };
        self.page.print(heading, labels(&conflict));
        Ok(conflict)
    }

    fn bounds(&mut self, conflict: &[&Group]) -> Result<(), Stop> {
        let bounds = Vec::from_iter(&self.case.bounds);
        let suspects = suspects(&bounds, conflict.iter().copied());
        let needed = self.inquiry.find_mus(&suspects, BOUNDS_EFFORT, &mut |_| {})?;
        let variables = self.case.variables(&suspects.held);
        let mergers = self.case.mergers.iter().filter(|it| variables.contains(&it.0));
        let mut lines = labels(&chosen(&bounds, &needed.members));
        let is_certain = needed.is_minimal && mergers.clone().next().is_none();
        lines.extend(mergers.map(|it| &it.1[..]));
        if !lines.is_empty() {
            self.page.print(if is_certain { "That rests on:" } else { "That may rest on:" }, lines);
        }
        Ok(())
    }

    /// Which rounds of the items' loops are needed. Those that a shortfall has `summed` are tried first.
    fn detail(&mut self, conflict: &[&Group], summed: Option<HashSet<usize>>) -> Result<(), Stop> {
        let (divisible, whole): (Vec<&Group>, Vec<&Group>) =
            conflict.iter().partition(|it| it.parts.len() > 1);
        let parts = Vec::from_iter(divisible.iter().flat_map(|group| &group.parts));
        let among = |positions: &[usize]| Suspects {
            groups: positions.iter().map(|&it| &parts[it].constraints[..]).collect(),
            ..suspects(&[], whole.iter().copied().chain(&self.case.bounds))
        };
        let mut candidates = Vec::from_iter(0..parts.len());
        if let Some(summed) = summed {
            let mut few = candidates.clone();
            few.retain(|&it| parts[it].constraints.iter().any(|it| summed.contains(it)));
            let Suspects { groups, held } = among(&few);
            if self.inquiry.refutes(&[groups.concat(), held].concat(), BOUNDS_EFFORT)? {
                candidates = few;
            }
        }
        let needed = self.inquiry.find_mus(&among(&candidates), DETAIL_EFFORT, &mut |_| {})?;
        let members = chosen(&candidates, &needed.members);
        let mut is_needed = (0..).map(|position| members.binary_search(&position).is_ok());
        let mut lines = Vec::new();
        for Group { label, parts, .. } in conflict {
            let needed =
                parts.iter().filter(|_| parts.len() == 1 || is_needed.next() == Some(true));
            let needed: Vec<&str> = needed.map(|part| &part.label[..]).collect();
            if needed.len() == parts.len() && parts.len() > FEW_PARTS {
                lines.extend([label.clone(), format!("  all {} parts", parts.len())]);
            } else if parts.len() > 1 || needed.iter().any(|it| !it.is_empty()) {
                lines.push(label.clone());
                lines.extend(self.folded(&needed).into_iter().map(|part| match &part[..] {
                    "" => "  what is outside its loops".into(),
                    _ => format!("  {part}"),
                }));
            }
        }
        if !lines.is_empty() {
            let heading = match needed.is_minimal {
                true => "These parts of them are enough for that:",
                false => "These parts of them are enough for that, and fewer may be:",
            };
            self.page.print(heading, lines);
        }
        Ok(())
    }

    fn folded(&self, labels: &[&str]) -> Vec<String> {
        fold(labels, &|word| word.parse().ok().or_else(|| self.case.positions.get(word).copied()))
    }

    /// The smaller a member of the conflict is, the more likely it is a wish that can give way.
    fn correction(&mut self, conflict: &[&Group]) -> Result<(), Stop> {
        let Case { constraints, narrowings, bounds, .. } = self.case;
        let all = Vec::from_iter(constraints.iter().chain(narrowings));
        let mut order = Vec::from_iter(0..all.len());
        order.sort_by_cached_key(|&position| {
            let group = all[position];
            let is_member = conflict.iter().any(|&it| std::ptr::eq(it, group));
            let size = self.case.variables(&group.constraints).len();
            (!group.is_declaration, is_member, Reverse(size))
        });
        let suspects = suspects(&chosen(&all, &order), bounds);
        match self.inquiry.find_mcs(&suspects, CORRECTION_EFFORT)? {
            Some(Subset { members, is_minimal })
                if is_minimal || members.len() <= SHORT_CORRECTION =>
            {
                let heading = match (members.len(), is_minimal) {
                    (1, _) => "The model has a solution without this one:",
                    (_, true) => {
                        "The model has a solution without all of these, but not without fewer of them:"
                    }
                    (_, false) => {
                        "The model has a solution without all of these, and maybe without fewer:"
                    }
                };
                let mut positions = chosen(&order, &members);
                positions.sort_unstable();
                self.page.print(heading, labels(&chosen(&all, &positions)));
            }
            _ if conflict.is_empty() => {}
            _ => self.page.print("A short search found no few constraints to do without.", [""; 0]),
        }
        Ok(())
    }
}

fn suspects<'a, 'b>(
    groups: &[&'a Group],
    held: impl IntoIterator<Item = &'b Group>,
) -> Suspects<'a> {
    Suspects {
        groups: groups.iter().map(|group| &group.constraints[..]).collect(),
        held: held.into_iter().flat_map(|group| &group.constraints).copied().collect(),
    }
}

pub fn chosen<T: Copy>(all: &[T], positions: &[usize]) -> Vec<T> {
    positions.iter().map(|&position| all[position]).collect()
}

fn labels<'a>(groups: &[&'a Group]) -> Vec<&'a str> {
    groups.iter().map(|group| &group.label[..]).collect()
}
