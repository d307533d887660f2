//! Telling MiniZinc which assumptions are to blame for having no solution.

use super::syntax::within_line;

/// A constraint that `assume` has made.
#[derive(Debug)]
pub struct Assumption {
    /// Its Boolean's name in the FlatZinc, or its value if it is fixed.
    pub name: String,
    /// Its position in the model.
    pub constraint: usize,
}

/// The line by which MiniZinc learns of the assumptions that can't all hold.
pub fn write_core(core: &[&Assumption]) -> String {
    let names: Vec<String> = core.iter().map(|it| one_line(&it.name)).collect();
    format!("%%%mzn-core: [{}]\n", names.join(", "))
}

/// Replaces line breaks and control characters, so that the text can't end the comment that it is
/// printed in.
pub fn one_line(text: &str) -> String {
    text.chars().map(within_line).collect()
}
