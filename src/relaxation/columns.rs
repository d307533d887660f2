//! The engine's variables and literals as numbered columns.

use hashbrown::HashMap;

use super::row::Affine;
use crate::engine::{Base, Int, State};

/// A variable and its negation share one column, which stands for their **unsigned** base. An
/// integer that the root has already fixed gets none.
#[derive(Default)]
pub struct Columns {
    pub bases: Vec<Base>,
    numbers: HashMap<Base, u32>,
}

impl Columns {
    pub fn number(&self, base: Base) -> Option<u32> {
        self.numbers.get(&base.unsigned()).copied()
    }

    /// An integer as an expression in its column, which is added if need be. Call it at the root.
    pub fn affine(&mut self, int: Int, state: &State) -> Affine {
        if let Some(value) = state.fixed(int) {
            return Affine::constant(value);
        }
        let (base, scale, offset) = unsigned(int);
        Affine { column: self.add(base), scale, offset }
    }

    /// The column of an unsigned base, which may be new.
    pub fn add(&mut self, base: Base) -> u32 {
        *self.numbers.entry(base).or_insert_with(|| {
            self.bases.push(base);
            self.bases.len() as u32 - 1
        })
    }
}

/// An integer as `scale · base + offset` of its unsigned base, where the scale may be negative.
pub fn unsigned(int: Int) -> (Base, i64, i64) {
    match int.base.unsigned() {
        base if base == int.base => (base, int.scale, int.offset),
        base => (base, -int.scale, -(-int).offset),
    }
}
