//! Cutting a MiniZinc file into items, and telling what they are. The compiler has accepted the
//! file, so this only has to be right about valid ones.

use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub text: &'a str,
    /// In bytes.
    pub start: usize,
    /// How many brackets are around it. A bracket isn't around itself.
    depth: usize,
}

impl Token<'_> {
    pub fn end(self) -> usize {
        self.start + self.text.len()
    }
}

#[derive(Debug)]
pub enum Item<'a> {
    /// With the string that names the file.
    Include(Token<'a>),
    Constraint {
        start: usize,
        name: Option<&'a str>,
        body: Vec<Token<'a>>,
    },
    Variable(Variable<'a>),
    /// An enum, or a constant set of what may be an enum's values.
    Values(&'a str),
    /// The name of a type, which may be of any kind.
    TypeAlias(&'a str),
}

/// An integer, Boolean or float variable, or an array of them.
#[derive(Clone, Copy, Debug)]
pub struct Variable<'a> {
    pub name: &'a str,
    pub dimensions: usize,
    pub is_optional: bool,
    /// The first word of its domain.
    pub type_name: &'a str,
}

/// The items of those kinds.
pub fn items(text: &str) -> Vec<Item<'_>> {
    tokens(text).split(|token| token.text == ";" && token.depth == 0).filter_map(item).collect()
}

fn item<'a>(tokens: &[Token<'a>]) -> Option<Item<'a>> {
    let word = |position: usize| tokens.get(position).map(|token| token.text);
    match word(0)? {
        "include" => Some(Item::Include(*tokens.get(1)?)),
        "enum" => Some(Item::Values(word(1)?)),
        "type" => Some(Item::TypeAlias(word(1)?)),
        "constraint" => {
            let name = word(2).filter(|_| word(1) == Some("::"));
            let body = tokens.get(if name.is_some() { 3 } else { 1 }..)?.to_vec();
            (!body.is_empty()).then_some(Item::Constraint { start: tokens[0].start, name, body })
        }
        "var" | "array" | "list" | "set" => declaration(tokens),
        _ => None,
    }
}

fn declaration<'a>(tokens: &[Token<'a>]) -> Option<Item<'a>> {
    let colon = tokens.iter().position(|token| token.text == ":" && token.depth == 0)?;
    let (declared_type, name) = (&tokens[..colon], tokens.get(colon + 1)?.text);
    let is_function = tokens.get(colon + 2).is_some_and(|token| token.text == "(");
    if is_function || tokens.iter().any(|token| token.text == "output_only") {
        return None;
    }
    let outer: Vec<&str> =
        declared_type.iter().filter(|it| it.depth == 0).map(|it| it.text).collect();
    let (dimensions, element) = match outer[..] {
        ["set", "of", "int" | "float" | "bool"] => return None,
        ["set", "of", _] => return Some(Item::Values(name)),
        ["list", "of", ref element @ ..] => (1, element),
        ["array", "[", "]", "of", ref element @ ..] => {
            let indices = declared_type[2..].iter().take_while(|token| token.depth > 0);
            (1 + indices.filter(|token| token.text == "," && token.depth == 1).count(), element)
        }
        ref element => (0, element),
    };
    let (is_optional, type_name) = match *element {
        ["var", "opt", type_name, ..] => (true, type_name),
        ["var", type_name, ..] => (false, type_name),
        _ => return None,
    };
    let variable = Variable { name, dimensions, is_optional, type_name };
    (!matches!(type_name, "set" | "tuple" | "record")).then_some(Item::Variable(variable))
}

/// Each loop variable, with the first word of what it runs over. Tests such as `x in S` get in too.
pub fn loop_variables<'a>(body: &[Token<'a>]) -> Vec<(&'a str, &'a str)> {
    let mut found = Vec::new();
    for (position, pair) in body.windows(2).enumerate().filter(|it| it.1[0].text == "in") {
        // In `i in S, j, k in T` the list of names starts after `S`.
        let mut before = &body[..position];
        while let [rest @ .., lead, name] = before
            && matches!(lead.text, "(" | "|" | ",")
        {
            found.push((name.text, pair[1].text));
            before = if lead.text == "," { rest } else { &[] };
        }
    }
    found
}

/// The tokens on one line, without the comments between them.
pub fn excerpt(body: &[Token]) -> String {
    let gaps = body.windows(2).map(|pair| if pair[0].end() < pair[1].start { " " } else { "" });
    body.iter().zip(gaps.chain([""])).flat_map(|(token, gap)| [token.text, gap]).collect()
}

/// The strings in the rest of the item that first has this word.
pub fn strings_after(word: &str, text: &str) -> Vec<String> {
    let rest = tokens(text).into_iter().map(|it| it.text).skip_while(|&it| it != word);
    let strings = rest.take_while(|&it| it != ";").filter(|it| it.starts_with('"'));
    // JSON has the escapes that the compiler writes.
    strings.map(|it| serde_json::from_str(it).unwrap_or_else(|_| it.into())).collect()
}

fn tokens(text: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut position, mut depth) = (Vec::new(), 0, 0_usize);
    while let Some(Range { start, end }) = next_token(text, position) {
        let text = &text[start..end];
        depth = depth.saturating_sub(matches!(text, ")" | "]" | "}").into());
        tokens.push(Token { text, start, depth });
        depth += usize::from(matches!(text, "(" | "[" | "{"));
        position = end;
    }
    tokens
}

fn next_token(text: &str, mut start: usize) -> Option<Range<usize>> {
    let is_in_word = |it: char| it.is_alphanumeric() || it == '_';
    loop {
        let rest = &text[start..];
        let through = |from: usize, end: &str| {
            rest[from..].find(end).map_or(rest.len(), |it| from + it + end.len())
        };
        let length = match rest.chars().next()? {
            '"' => string_length(rest),
            '\'' => through(1, "'"),
            ':' if rest.starts_with("::") => 2,
            first if is_in_word(first) => rest.find(|it| !is_in_word(it)).unwrap_or(rest.len()),
            first => {
                start += match first {
                    '%' => through(1, "\n"),
                    '/' if rest.starts_with("/*") => through(2, "*/"),
                    _ if first.is_whitespace() || first == '\u{feff}' => first.len_utf8(),
                    _ => return Some(start..start + first.len_utf8()),
                };
                continue;
            }
        };
        return Some(start..start + length);
    }
}

/// Of the string at the start of the text. An interpolation `\(…)` may hold further strings.
fn string_length(text: &str) -> usize {
    // For each interpolation that is open, how many of its parentheses are.
    let (mut open, mut is_in_string) = (Vec::new(), true);
    let mut characters = text.char_indices().skip(1);
    while let Some((position, character)) = characters.next() {
        match (is_in_string, character, open.last_mut()) {
            (true, '"', None) => return position + 1,
            (_, '"', _) => is_in_string = !is_in_string,
            (true, '\\', _) if characters.next().is_some_and(|it| it.1 == '(') => {
                open.push(1);
                is_in_string = false;
            }
            (false, '(', Some(count)) => *count += 1,
            (false, ')', Some(1)) => is_in_string = open.pop().is_some(),
            (false, ')', Some(count)) => *count -= 1,
            _ => {}
        }
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn summary(text: &str) -> Vec<String> {
        let describe = |item| match item {
            Item::Constraint { name, body, .. } => format!("{name:?} {}", excerpt(&body)),
            Item::Variable(Variable { name, dimensions, type_name, .. }) => {
                format!("{name} {dimensions} {type_name}")
            }
            Item::Include(Token { text, .. }) | Item::Values(text) | Item::TypeAlias(text) => {
                text.into()
            }
        };
        items(text).into_iter().map(describe).collect()
    }

    #[test]
    fn only_a_bare_semicolon_ends_an_item() {
        let text = r#"% constraint a;
            constraint let { int: n = 1; } in /* ; */ 'a;"b' > n;
            output ["; \(f(";\(")"))"))\"; constraint b;"];
            constraint :: "é;" c % the last item needs none"#;
        let expected = [r#"None let { int: n = 1; } in 'a;"b' > n"#, r#"Some("\"é;\"") c"#];
        assert_eq!(summary(text), expected);
    }

    #[test]
    fn declarations_are_told_apart() {
        let text = "var 0..n: a; array [N, {1, 2}, f(i, j)] of var Shift: b :: add_to_output;
            list of var bool: c = []; var set of N: d; var opt 1..2: e; array [N] of int: f;
            var int: g(int: i) = i; enum N; set of N: Some; set of int: All; include \"h.mzn\";";
        assert_eq!(
            summary(text),
            ["a 0 0", "b 3 Shift", "c 1 bool", "e 0 1", "N", "Some", "\"h.mzn\""]
        );
    }

    #[test]
    fn loop_variables_have_their_sets() {
        let body = tokens("forall (i in S, j, k in T where p) (sum([x | m in Mon..Fri]) in U)");
        assert_eq!(loop_variables(&body), [("i", "S"), ("k", "T"), ("j", "T"), ("m", "Mon")]);
    }

    #[test]
    fn a_text_may_end_anywhere() {
        let text = r#"array [é] of var 'x': y; constraint :: "a\("b")" /* c */ (d)); % e"#;
        let cuts = text.char_indices().map(|it| items(&text[..it.0]).len());
        assert_eq!(cuts.max(), Some(2));
    }
}
