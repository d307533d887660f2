//! FlatZinc JSON, streamed one entry at a time.

mod entries;
mod order;

use std::cell::Cell;
use std::fmt;
use std::io::{self, BufRead, Read};
use std::marker::PhantomData;

use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::input::breaks_line;
use super::translate::Builder;
use super::{Problem, ReadError};
use order::InOrder;

pub fn read(
    input: impl BufRead,
    first_line: usize,
    builder: Builder,
) -> Result<Problem, ReadError> {
    let line = Cell::new(first_line);
    let mut parser =
        serde_json::Deserializer::from_reader(LineCounter { input, line: &line, previous: 0 });
    let mut document = Document { items: InOrder::new(builder), line: &line, rejection: None };
    match parser.deserialize_map(&mut document).and_then(|()| parser.end()) {
        Ok(()) => document.items.finish(line.get()),
        Err(error) if error.is_io() => Err(ReadError::Io(error.into())),
        Err(error) => Err(document.rejection.unwrap_or_else(|| {
            let message = error.to_string().replace(char::is_control, " ");
            let what = message.rsplit_once(" at line ").map_or(&*message, |(what, _)| what);
            let cause = format!("{what} (column {} of the JSON)", error.column());
            ReadError::Invalid { line: first_line + error.line().saturating_sub(1), cause }
        })),
    }
}

/// A reader that counts lines. It hands out one byte at a time, so that `line` is exactly where the
/// parser has got to.
struct LineCounter<'a, R> {
    input: R,
    line: &'a Cell<usize>,
    previous: u8,
}

impl<R: BufRead> Read for LineCounter<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (Some(slot), Some(&byte)) = (buffer.first_mut(), self.input.fill_buf()?.first()) else {
            return Ok(0);
        };
        self.input.consume(1);
        self.line.set(self.line.get() + usize::from(breaks_line(self.previous, byte)));
        (*slot, self.previous) = (byte, byte);
        Ok(1)
    }
}

struct Document<'a> {
    items: InOrder,
    line: &'a Cell<usize>,
    /// Why well-formed JSON was refused, which serde's errors can't carry.
    rejection: Option<ReadError>,
}

impl<'a> Document<'a> {
    /// Runs one step of the builder with the current line number. If it fails, this keeps the error
    /// and stops the parser.
    fn step<E: de::Error>(
        &mut self,
        step: impl FnOnce(&mut InOrder, usize) -> Result<(), ReadError>,
    ) -> Result<(), E> {
        step(&mut self.items, self.line.get()).map_err(|rejection| {
            self.rejection = Some(rejection);
            E::custom("rejected")
        })
    }

    fn section<T, F>(&mut self, take: F) -> Section<'_, 'a, T, F>
    where
        F: Fn(&mut InOrder, String, T, usize) -> Result<(), ReadError>,
    {
        Section { document: self, take, entry: PhantomData }
    }
}

impl<'de> Visitor<'de> for &mut Document<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a FlatZinc object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(key) = map.next_key::<String>()? {
            match key.as_str() {
                "variables" => {
                    map.next_value_seed(self.section(InOrder::variable))?;
                    self.step(|items, _| items.end_variables())?;
                }
                "arrays" => {
                    map.next_value_seed(self.section(InOrder::array))?;
                    self.step(|items, _| items.end_arrays())?;
                }
                "constraints" => map.next_value_seed(
                    self.section(|items, _, constraint, line| items.constraint(constraint, line)),
                )?,
                "output" => map.next_value_seed(
                    self.section(|items, _, name, line| items.output(name, line)),
                )?,
                "solve" => {
                    let solve = map.next_value()?;
                    self.step(|items, line| items.solve(solve, line))?;
                }
                _ => map.next_value::<IgnoredAny>().map(drop)?,
            }
        }
        Ok(())
    }
}

/// An object or a list whose entries go to `take` one by one, with their keys if they have any.
struct Section<'d, 'a, T, F> {
    document: &'d mut Document<'a>,
    take: F,
    entry: PhantomData<T>,
}

impl<'de, T, F> DeserializeSeed<'de> for Section<'_, '_, T, F>
where
    Self: Visitor<'de, Value = ()>,
{
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de, T, F> Visitor<'de> for Section<'_, '_, T, F>
where
    T: Deserialize<'de>,
    F: Fn(&mut InOrder, String, T, usize) -> Result<(), ReadError>,
{
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object or a list")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some((key, entry)) = map.next_entry()? {
            self.document.step(|items, line| (self.take)(items, key, entry, line))?;
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        while let Some(entry) = list.next_element()? {
            self.document.step(|items, line| (self.take)(items, String::new(), entry, line))?;
        }
        Ok(())
    }
}
