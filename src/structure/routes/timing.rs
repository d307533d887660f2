//! The terms of the cost that depend on a load or a time: lateness, the times of return, and the longest
//! route.

use hashbrown::HashMap;

use super::dimension::{Dimension, FAR, Lateness, Peak};
use super::legs::Legs;
use crate::structure::flow::{Affine, Node, Scene};

/// `slope · value + constant`, for a dimension's value at a place.
struct Line {
    dimension: usize,
    place: usize,
    slope: i64,
    constant: i64,
}

pub fn read(legs: &Legs, dimensions: &mut [Dimension]) {
    let owners = dimensions.iter().enumerate().flat_map(|(number, dimension)| {
        dimension.owners().map(move |(variable, place, view)| (variable, (number, place, view)))
    });
    let owners: HashMap<Node, _> = owners.collect();
    let line = |piece: &Affine| {
        let [(weight, variable)] = piece.terms[..] else { return None };
        let &(dimension, place, (sign, offset)) = owners.get(&variable)?;
        let slope = weight.checked_mul(sign)?;
        let constant = slope.checked_mul(offset)?.checked_add(piece.constant)?;
        Some(Line { dimension, place: place as usize, slope, constant })
    };
    let scene = Scene::new(legs.scene.flow, legs.supports);
    for &term in &legs.other_costs {
        let pieces = scene.pieces(Affine { terms: [term].into_iter().collect(), constant: 0 });
        let (flat, sloped): (Vec<_>, Vec<_>) =
            pieces.unwrap_or_default().into_iter().partition(|it| it.terms.is_empty());
        let floor = flat.iter().map(|it| it.constant).max();
        match &Vec::from_iter(sloped.iter().filter_map(line))[..] {
            [] => {}
            [only] if only.slope < 0 => dimensions[only.dimension].starts_late = true,
            [only] => add_lateness(only, floor, &mut dimensions[only.dimension]),
            all @ [first, ..] => add_peak(all, &mut dimensions[first.dimension]),
        }
    }
}

/// The cost is the larger of the line and the floor.
fn add_lateness(line: &Line, floor: Option<i64>, dimension: &mut Dimension) {
    let open = dimension.opens[line.place];
    let due =
        floor.map_or(open, |it| (it.saturating_sub(line.constant) / line.slope).clamp(open, FAR));
    dimension.lateness.resize(dimension.opens.len(), Lateness::default());
    let own = &mut dimension.lateness[line.place];
    *own = Lateness { due, weight: own.weight + line.slope as f64 };
}

fn add_peak(lines: &[Line], dimension: &mut Dimension) {
    let (Line { dimension: number, slope, .. }, mut offsets) =
        (&lines[0], vec![-FAR; dimension.opens.len()]);
    for line in
        lines.iter().filter(|it| (it.dimension, it.slope) == (*number, *slope) && it.slope > 0)
    {
        offsets[line.place] = offsets[line.place].max((line.constant / slope).min(FAR));
    }
    if offsets.iter().filter(|&&it| it > -FAR).count() > 1 {
        dimension.peak = Some(Peak { weight: *slope as f64, offsets });
    }
}
