//! Why a model has no encoding.

use crate::model::VarId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    Floats,
    SeveralObjectives,
    OnRestart,
    Unbounded(VarId),
    /// The constraint's number, and what it has too much of.
    TooLarge(usize, &'static str),
}

impl Refusal {
    /// The reason, in words for the user.
    pub fn describe(self, name: impl Fn(VarId) -> String) -> String {
        match self {
            Self::Floats => "the model has floats, and a proof can speak only of integers".into(),
            Self::SeveralObjectives => {
                "the model asks for a series of searches, and a proof covers only one".into()
            }
            Self::OnRestart => "`on_restart` changes the model as the search goes on".into(),
            Self::Unbounded(variable) => {
                format!("`{}` needs a lower and an upper bound", name(variable))
            }
            Self::TooLarge(number, excess) => format!("constraint number {number} needs {excess}"),
        }
    }
}
