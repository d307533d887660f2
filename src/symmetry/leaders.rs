//! Leaving out symmetric copies of solutions (Crawford, Ginsberg, Luks and Roy,
//! *Symmetry-Breaking Predicates for Search Problems*).

use hashbrown::{HashMap, HashSet};

use super::Group;
use super::group::{Place, Point};
use crate::model::globals::Ordered;
use crate::model::{Condition, Constraint, IntSet, Literal, Model, VarId};

/// Adds lex-leader constraints: the printed values must be lexicographically no greater than their
/// images. The least solution of each set of symmetric ones passes, so at least one copy remains.
/// Afterwards the model no longer has the symmetries.
pub fn keep_leaders(group: &Group, model: &mut Model) {
    let printed: HashSet<VarId> = model.outputs.iter().copied().collect();
    let is_printed = |point: &Point| match group.places[*point as usize] {
        Place::Whole(variable) | Place::Value(variable, _) => printed.contains(&variable),
        Place::Level(_) => false,
    };
    let mut letters: HashMap<Point, VarId> = HashMap::new();
    for (exchange, points) in group.neighbourly_exchanges() {
        let mut letter = |point: Point| {
            *letters.entry(point).or_insert_with(|| add_letter(group.places[point as usize], model))
        };
        let (left, right): (Vec<VarId>, Vec<VarId>) = (points.into_iter().filter(is_printed))
            .map(|point| (point, group.image(exchange, point)))
            .filter(|(point, image)| point != image)
            .map(|(point, image)| (letter(point), letter(image)))
            .unzip();
        let order =
            Ordered::Lexicographic { left: left.into(), right: right.into(), is_strict: false };
        model.constraints.push(order.into());
    }
}

/// The variable that stands for a point in the lexicographic order. For a value it is a new Boolean
/// that is 0 if the value is taken, so that solutions with low values are the least.
fn add_letter(place: Place, model: &mut Model) -> VarId {
    match place {
        Place::Whole(variable) => variable,
        Place::Value(variable, value) => {
            let letter = model.add_variable(IntSet::boolean());
            let is_taken = Condition::In(variable, IntSet::single(value));
            model.constraints.push(Constraint::Equivalent(!Literal::from(letter), is_taken));
            letter
        }
        Place::Level(_) => unreachable!("levels aren't printed"),
    }
}
