//! The explanation as it is printed: sections of comments, each of which is a heading and a list.

use super::audience::Audience;
use crate::flatzinc::one_line;

/// The IDE starts a new line at this character too.
const PARAGRAPH_SEPARATOR: &str = "\u{2029}";

pub struct Page<'a> {
    audience: &'a dyn Audience,
    /// What goes before each line's end.
    ending: &'static str,
    /// The sections that are out, without the marks of a comment.
    printed: String,
}

impl<'a> Page<'a> {
    /// `joins_comments` if the lines' ends are lost on the way to the reader.
    pub fn new(audience: &'a dyn Audience, joins_comments: bool) -> Self {
        let ending = if joins_comments { PARAGRAPH_SEPARATOR } else { "" };
        Self { audience, ending, printed: String::new() }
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
        self.audience.refute(comments);
        self.audience.state_reason("explanation", text.clone());
        text
    }

    pub fn print<T: AsRef<str>>(&mut self, heading: &str, lines: impl IntoIterator<Item = T>) {
        self.printed = self.draft(heading, lines);
        // The next search hears of it if the run is over.
        let _ = self.audience.release();
    }
}
