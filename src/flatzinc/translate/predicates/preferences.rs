//! Soft and open cardinality, activity rules and tables of levels, as `mznlib` passes them on.

use super::globals::Read;
use super::{Arguments, Cause, Row};
use crate::flatzinc::translate::shapes::{check_rows, paired};
use crate::model::globals::{Activation, Conditional, Measure, Quota, Quotas};
use crate::model::position;

/// Keeps any total of quotas far from overflow.
const LARGEST_QUOTA: i64 = u32::MAX as i64;

pub(super) const ROWS: &[Row] = &[
    Row::Constraint("lazuli_soft_cardinality", 6, soft_cardinality),
    Row::Constraint("lazuli_open_cardinality", 5, open_cardinality),
    Row::Constraint("lazuli_activity", 4, activity),
    Row::Constraint("lazuli_level_table", 6, level_table),
];

/// In ascending order of their values.
fn quotas(cover: &[i64], limits: &[(i64, i64)]) -> Result<Box<[Quota]>, Cause> {
    let quota = |&(value, (least, most))| Quota { value, least, most };
    let mut quotas: Box<[Quota]> = paired(cover, limits)?.iter().map(quota).collect();
    quotas.sort_unstable_by_key(|quota| quota.value);
    if !quotas.is_sorted_by(|a, b| a.value < b.value) {
        return Err("the cover repeats a value".into());
    }
    if quotas.iter().any(|it| !(0..=it.most.min(LARGEST_QUOTA)).contains(&it.least)) {
        return Err(format!("a least count is negative, above its most, or above {LARGEST_QUOTA}"));
    }
    Ok(quotas)
}

fn soft_cardinality(args: &mut Arguments) -> Read {
    let variables = args.variables(0)?[..].into();
    let quotas = quotas(&args.values(1)?, &paired(&args.ints(2)?, &args.ints(3)?)?)?;
    let measure = if args.flag(5)? { Measure::Values } else { Measure::Variables };
    Ok(Quotas::Soft { variables, quotas, measure, violation: args.variable(4)? }.into())
}

/// The limits have a row for each scope.
fn open_cardinality(args: &mut Arguments) -> Read {
    let (members, cover) = (paired(&args.variables(0)?, &args.variables(1)?)?, args.values(2)?);
    let limits = paired(&args.ints(3)?, &args.ints(4)?)?;
    check_rows(limits.len(), cover.len())?;
    let scopes = limits.chunks(cover.len()).map(|row| quotas(&cover, row));
    Ok(Quotas::Open { members, scopes: scopes.collect::<Result<_, _>>()? }.into())
}

/// The variables count from 1.
fn activity(args: &mut Arguments) -> Read {
    let active: Box<[_]> = args.booleans(0)?[..].into();
    let node = |index: i64| {
        position(index, 1, active.len()).ok_or_else(|| format!("there is no variable {index}"))
    };
    let premises = paired(&args.constant_sets(1)?, &args.booleans(2)?)?;
    let rules =
        paired(&premises, &args.ints(3)?)?.into_iter().map(|((sources, condition), target)| {
            let sources = sources.values().map(node).collect::<Result<_, _>>()?;
            Ok(Activation { sources, condition, target: node(target)? })
        });
    let rules = rules.collect::<Result<_, Cause>>()?;
    Ok(Conditional::Activity { active, rules }.into())
}

/// Rows and columns count from 1. The row or the column is 0 if its variable is inactive, and the
/// level is then the highest one.
fn level_table(args: &mut Arguments) -> Read {
    let (row, column, level) = (args.variable(0)?, args.variable(1)?, args.variable(5)?);
    let (width, stated, full) =
        (usize::try_from(args.int(2)?).unwrap_or(0), args.ints(3)?, args.int(4)?);
    check_rows(stated.len(), width)?;
    if stated.is_empty() {
        return Err("argument 4: the table is empty".into());
    }
    let rows = stated.chunks(width).flat_map(|row| [&full].into_iter().chain(row));
    let levels = std::iter::repeat_n(&full, width + 1).chain(rows).map(|&it| i32::try_from(it));
    let levels = levels.collect::<Result<_, _>>().map_err(|_| "a level does not fit in 32 bits")?;
    Ok(Conditional::LevelTable { row, column, width: width + 1, levels, level }.into())
}
