//! The explanation as it is printed: sections of comments, each of which is a heading and a list.

use super::audience::Audience;
use crate::flatzinc::one_line;
use crate::model::Number;
use crate::real::to_digits;

/// The IDE starts a new line at this character too.
const PARAGRAPH_SEPARATOR: &str = "\u{2029}";

/// What a linear program computes is shown with 9 digits, and as 0 if it is below 10^-9. The rest is noise.
const DIGITS: usize = 9;
const LEAST_SHOWN: f64 = 1e-9;

pub fn decimal(value: f64) -> String {
    digits(if value.abs() < LEAST_SHOWN { 0.0 } else { value })
}

/// For a number that is known not to be noise, however small it is.
pub fn digits(value: f64) -> String {
    Number::Float(to_digits(value, DIGITS)).to_string()
}

pub struct Page<'a> {
    audience: &'a dyn Audience,
    /// The statistic that has the whole text.
    statistic: &'static str,
    /// What goes before each line's end.
    ending: &'static str,
    /// The sections that are out, without the marks of a comment.
    printed: String,
}

impl<'a> Page<'a> {
    /// `joins_comments` if the lines' ends are lost on the way to the reader.
    pub fn new(audience: &'a dyn Audience, statistic: &'static str, joins_comments: bool) -> Self {
        let ending = if joins_comments { PARAGRAPH_SEPARATOR } else { "" };
        Self { audience, statistic, ending, printed: String::new() }
    }

    /// Sets the section that is printed if the run ends now, and returns all the text with it.
    pub fn draft<T: AsRef<str>>(
        &self,
        heading: &str,
        lines: impl IntoIterator<Item = T>,
    ) -> String {
        let lines = lines.into_iter().map(|line| format!("  {}", one_line(line.as_ref())));
        let (mut comments, mut text) = (String::new(), self.printed.clone());
        for line in [heading.to_owned()].into_iter().chain(lines) {
            comments.extend(["% ", &line, self.ending, "\n"]);
            text.extend([&line, "\n"]);
        }
        self.audience.draft(comments);
        self.audience.state_reason(self.statistic, text.clone());
        text
    }

    pub fn print<T: AsRef<str>>(&mut self, heading: &str, lines: impl IntoIterator<Item = T>) {
        self.printed = self.draft(heading, lines);
        // The next search hears of it if the run is over.
        let _ = self.audience.release();
    }
}
