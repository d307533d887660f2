//! Reading the paths that the compiler puts on constraints.
//!
//! A path has a frame `file|line|column|line|column|what;` for each expression that was being
//! compiled. Nothing in it is escaped, and both a file's name and a string in `what` may have `;`
//! and `|`. So frames are found by their four numbers.

use crate::flatzinc::Origin;

/// The loop variable by which a prepared model numbers its `constraint` items.
const ITEM_NUMBER: &str = "lazuli_item";

/// The four numbers of one frame, with the text between them and the previous frame's, and all the
/// text after them.
struct Position<'a> {
    before: &'a str,
    line: u32,
    column: u32,
    after: &'a str,
}

fn next_position(text: &str) -> Option<Position<'_>> {
    text.match_indices('|').find_map(|(start, _)| {
        let mut fields = text[start + 1..].splitn(5, '|');
        let mut number = || fields.next()?.parse::<u32>().ok();
        let [line, column, _, _] = [number()?, number()?, number()?, number()?];
        Some(Position { before: &text[..start], line, column, after: fields.next()? })
    })
}

/// The `what` of each frame, up to the first in another file. A frame may have no file at all.
fn own_frames<'a>(file: &str, mut rest: &'a str) -> Vec<&'a str> {
    let (own_start, mut frames, mut is_own) = (format!(";{file}"), Vec::new(), true);
    while let Some(Position { before, after, .. }) = next_position(rest) {
        let before_own = before.strip_suffix(&own_start);
        let Some(what) = before_own.or(before.strip_suffix(';')) else { break };
        frames.extend(is_own.then_some(what));
        (is_own, rest) = (before_own.is_some(), after);
    }
    frames.extend(rest.split(';').next().filter(|_| is_own));
    frames
}

/// Reads an origin from a path. Only the loops in the outermost file count, since the others are in
/// libraries that the user didn't write.
pub fn origin_along(mut path: &str) -> Option<Origin> {
    while path.starts_with(['|', ';']) {
        path = path.split_once(';')?.1;
    }
    let Position { before: file, line, column, after } = next_position(path)?;
    let frames = own_frames(file, after);
    let (numbers, bindings): (Vec<_>, Vec<_>) = (frames.iter())
        .filter_map(|what| what.split_once('=').filter(|binding| !binding.0.contains('|')))
        .partition(|binding| binding.0 == ITEM_NUMBER);
    // The compiler's names for variables would mean nothing to the user, so leave those loops out.
    let bindings = bindings.into_iter().filter(|binding| !binding.1.contains("X_INTRODUCED_"));
    // A backslash separates folders only on Windows, where no path starts with a slash.
    let separators = if file.starts_with('/') { &['/'][..] } else { &['/', '\\'] };
    let declaration = frames.first()?.strip_prefix("id|");
    Some(Origin {
        item: numbers.first().and_then(|it| it.1.parse().ok()),
        place: Some((file.rsplit(separators).next()?.into(), line, column)),
        declaration: declaration.map(String::from),
        bindings: bindings.map(|(name, value)| (name.into(), value.into())).collect(),
        ..Origin::default()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_strings_may_have_the_separators() {
        for name in ["plain.mzn", "a;b.mzn", "a|b.mzn", ";a|1|2;|b\\c.mzn"] {
            let path = "|0|0|0|0|il|0;F|7|3|8|9|ca|forall;F|7|4|7|5|lazuli_item=2;|0|0|0|0|j=1;\
                F|7|6|7|7|s=\"p;q|r\";F|7|8|7|9|bin|'=';/x;y/std.mzn|1|1|1|2|k=5;F|9|1|9|2|m=6;";
            let origin = origin_along(&path.replace('F', &format!("/in;a|folder/{name}"))).unwrap();
            assert_eq!((origin.item, origin.place), (Some(2), Some((name.into(), 7, 3))));
            assert_eq!(origin.bindings, [("s".into(), "\"p;q|r\"".into())]);
        }
    }

    #[test]
    fn a_path_may_end_anywhere() {
        let path = "C:\\é\\m.mzn|1|2|1|9|id|x;C:\\é\\m.mzn|1|1|1|9|vd;;;|0|0|0|0|il|0;";
        let mut cuts = path.char_indices().filter_map(|it| origin_along(&path[..it.0]));
        let last = cuts.next_back().unwrap();
        assert!(cuts.all(|it| it.place == last.place));
        assert_eq!(
            (last.place, last.declaration),
            (Some(("m.mzn".into(), 1, 2)), Some("x".into()))
        );
    }
}
