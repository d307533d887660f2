//! `--encode`: the model as the pseudo-Boolean problem that a certificate speaks of.

use std::io::{self, BufWriter, Write};

use super::flags::Flags;
use super::input::{read_problem, read_text};
use crate::flatzinc::Problem;
use crate::proof::{Encoding, Refusal, opb, with_bounds};

pub fn encode(flags: &Flags) -> Result<(), String> {
    let problem = read_problem(flags, Some(&read_text(flags)?))?;
    let encoding = with_bounds(&problem.model).and_then(|model| Encoding::new(&model));
    let encoding = encoding.map_err(|it| format!("cannot encode: {}", describe(it, &problem)))?;
    let mut sink = BufWriter::new(io::stdout().lock());
    let written = opb::write(&encoding, &mut sink).and_then(|()| sink.flush());
    written.map_err(|error| format!("cannot write the output: {error}"))
}

fn describe(refusal: Refusal, Problem { model, output, names, .. }: &Problem) -> String {
    refusal.describe(|variable| {
        let name = output.name(variable, model).or_else(|| names.get(&variable).cloned());
        name.unwrap_or_else(|| format!("variable number {}", variable.index() + 1))
    })
}
