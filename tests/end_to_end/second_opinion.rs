//! Reading an explanation, and solving the parts of the model that it makes claims about.

use crate::minizinc::MiniZinc;
use crate::run::{Finished, SOLUTION_END, solve};

pub const UNSATISFIABLE: &str = "=====UNSATISFIABLE=====\n";

/// Each has its heading first.
pub type Sections = Vec<Vec<String>>;

/// A model in which each member of the explanation is an item. A member that the explained model
/// has only as an effect is an item with its words for a name. The item "held" is never left out.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    MiniZinc(&'a str),
    FlatZinc(&'a str),
}

impl Subject<'_> {
    pub fn has_solution(self) -> bool {
        let Finished { succeeded, stdout, stderr } = match self {
            Self::MiniZinc(text) => MiniZinc::new().solve(&[], text),
            Self::FlatZinc(text) => solve(&[], text),
        };
        let is_solved = stdout.contains(SOLUTION_END);
        assert!(succeeded && is_solved != stdout.contains(UNSATISFIABLE), "{stdout}{stderr}");
        is_solved
    }

    /// With only the `members` if they are to be kept, and else with all others.
    fn part_has_solution(self, members: &[&str], keeps_them: bool) -> bool {
        let (Self::MiniZinc(text) | Self::FlatZinc(text)) = self;
        let mut items = items(text);
        for member in members {
            assert!(items.iter().any(|it| is_called(it, member)), "no item is {member}: {text}");
        }
        items.retain(|item| {
            let is_held = is_called(item, "held") || item.contains("defines_var");
            let is_member = members.iter().any(|member| is_called(item, member));
            !item.starts_with("constraint") || is_held || is_member == keeps_them
        });
        let part = &items.join(";\n");
        match self {
            Self::MiniZinc(_) => Subject::MiniZinc(part).has_solution(),
            Self::FlatZinc(_) => Subject::FlatZinc(part).has_solution(),
        }
    }
}

/// Each on one line, and an empty one at the end. No string in the text may have `;` or `%`.
fn items(text: &str) -> Vec<String> {
    let code = text.lines().flat_map(|line| line.split('%').next());
    let code = Vec::from_iter(code.flat_map(str::split_whitespace)).join(" ");
    code.split(';').map(|item| item.trim().to_owned()).collect()
}

/// A member is shown by its name and place, or by its place and the start of its text.
fn is_called(item: &str, member: &str) -> bool {
    let Some(body) = item.strip_prefix("constraint ") else { return false };
    match body.split('"').nth(1).filter(|_| body.contains("::")) {
        Some(name) => member == name || member.split('"').nth(1) == Some(name),
        None => member.split_once(": ").is_some_and(|(_, text)| match text.strip_suffix(" ...") {
            Some(start) => body.starts_with(start),
            None => body == text,
        }),
    }
}

/// The property holds for all the members, and not with any one of them left out.
#[track_caller]
pub fn assert_minimal(members: &[&str], property: impl Fn(&[&str]) -> bool) {
    assert!(property(members), "{members:?} are not enough");
    for (place, member) in members.iter().enumerate() {
        let fewer = [&members[..place], &members[place + 1..]].concat();
        assert!(!property(&fewer), "{members:?} don't need {member}");
    }
}

/// The explanation in the output, once its conflict and its correction have proved true.
#[track_caller]
pub fn confirmed(output: &str, subject: Subject) -> Sections {
    let mut sections = Sections::new();
    for line in output.strip_suffix(UNSATISFIABLE).expect(output).lines() {
        match line.strip_prefix("%   ") {
            Some(entry) => sections.last_mut().unwrap().push(entry.into()),
            None => sections.push(vec![line.strip_prefix("% ").expect(output).into()]),
        }
    }
    assert!(sections[0][0].contains("can't"), "no conflict in {output}");
    for (number, section) in sections.iter().enumerate() {
        let (heading, is_conflict) = (&section[0], number == 0);
        let members = Vec::from_iter(section[1..].iter().map(String::as_str));
        let is_enough = |some: &[&str]| subject.part_has_solution(some, is_conflict) != is_conflict;
        if !is_conflict && !heading.contains("has a solution without") {
            continue;
        }
        match heading.contains(" may") {
            true => assert!(is_enough(&members), "{output}"),
            false => assert_minimal(&members, is_enough),
        }
    }
    sections
}
