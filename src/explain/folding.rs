//! Folding labels that differ only in their indices, such as the rounds of a loop, into ranges.

use std::collections::BTreeMap;

use hashbrown::HashMap;

/// Up to this many labels read better one by one.
const FEW_LABELS: usize = 4;

/// Where a word stands in its enum, or its value if it is an integer.
pub type Position<'a> = &'a dyn Fn(&str) -> Option<i64>;

/// Words, quoted names, and the single characters between them.
fn pieces(label: &str) -> Vec<String> {
    let (mut pieces, mut is_quoted) = (Vec::<String>::new(), false);
    let is_letter = |it: char| it.is_alphanumeric() || "_.-".contains(it);
    for character in label.chars() {
        match pieces.last_mut() {
            Some(last) if is_quoted || (is_letter(character) && last.ends_with(is_letter)) => {
                last.push(character)
            }
            _ => pieces.push(character.into()),
        }
        is_quoted ^= character == '"';
    }
    pieces
}

/// The result stands for exactly the same labels. Inner indices are folded first.
pub fn fold(labels: &[&str], position: Position) -> Vec<String> {
    let mut lines = Vec::from_iter(labels.iter().map(|it| pieces(it)));
    let longest = lines.iter().map(Vec::len).max().filter(|_| labels.len() > FEW_LABELS);
    for slot in (0..longest.unwrap_or(0)).rev() {
        let mut kinds: Vec<(Vec<String>, BTreeMap<i64, String>)> = Vec::new();
        let mut known = HashMap::new();
        for mut line in lines {
            let Some(at) = line.get(slot).and_then(|it| position(it)) else {
                kinds.push((line, BTreeMap::new()));
                continue;
            };
            let word = std::mem::take(&mut line[slot]);
            let kind = *known.entry(line.clone()).or_insert(kinds.len());
            // The values of two enums may have the same position.
            match kinds.get_mut(kind).filter(|it| !it.1.contains_key(&at)) {
                Some((_, words)) => _ = words.insert(at, word),
                None => kinds.push((line, BTreeMap::from([(at, word)]))),
            }
        }
        lines = kinds.into_iter().map(|(line, words)| filled(line, slot, &words)).collect();
    }
    lines.into_iter().map(|it| it.concat()).collect()
}

fn filled(mut line: Vec<String>, slot: usize, words: &BTreeMap<i64, String>) -> Vec<String> {
    let words = Vec::from_iter(words);
    let runs = words.chunk_by(|a, b| a.0 + 1 == *b.0).map(|run| match run {
        [first, .., last] => format!("{}..{}", first.1, last.1),
        _ => run[0].1.clone(),
    });
    match &Vec::from_iter(runs)[..] {
        [] => return line,
        [only] => line[slot].clone_from(only),
        several => line[slot] = format!("{{{}}}", several.join(", ")),
    }
    if let [.., before, sign, _] = &mut line[..slot]
        && sign == "="
        && words.len() > 1
    {
        match &before[..] {
            " " => *sign = "in".into(),
            "!" => (*before, *sign) = ("is not ".into(), "in".into()),
            _ => {}
        }
    }
    line
}

#[cfg(test)]
mod tests {
    fn folded(labels: &[String]) -> Vec<String> {
        let day = |word: &str| {
            ["Mon", "Tue", "Wed"].iter().position(|&it| it == word).map(|it| it as i64)
        };
        super::fold(&Vec::from_iter(labels.iter().map(String::as_str)), &|it| {
            it.parse().ok().or(day(it))
        })
    }

    #[test]
    fn a_block_becomes_one_line_and_an_exception_its_own() {
        let rounds =
            |(day, last)| (1..=last).map(move |t| format!("\"rule 1\", d = {day}, t = {t}"));
        let labels =
            Vec::from_iter([("Mon", 3), ("Tue", 3), ("Wed", 1)].into_iter().flat_map(rounds));
        assert_eq!(
            folded(&labels),
            ["\"rule 1\", d in Mon..Tue, t in 1..3", "\"rule 1\", d = Wed, t = 1"]
        );
    }

    #[test]
    fn gaps_and_other_bounds_stay_apart() {
        let labels = [(-1, 5), (0, 5), (2, 5), (3, 6), (4, 5)]
            .map(|(at, most)| format!("x[{at}] <= {most}"));
        assert_eq!(folded(&labels), ["x[{-1..0, 2, 4}] <= 5", "x[3] <= 6"]);
        assert_eq!(folded(&labels[..2]), labels[..2]);
    }
}
