//! The symmetries of a model, as permutations of numbered *points*. A point is a variable, or one
//! value of a variable.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use hashbrown::HashMap;

use super::permutation::{Class, Permutation};
use super::terms::Ceiling;
use crate::graph::UnionFind;
use crate::model::{Model, VarId};

/// Symmetries that belong to no class are multiplied with each other until there are this many.
/// Each product can give more images, but has to be tried on every nogood that it moves.
const MOST_PRODUCTS: usize = 64;
/// Multiplying also stops once they move this many points in all, which limits their memory.
const MOST_PRODUCT_MOVES: usize = 1 << 16;

pub(super) type Point = u32;
type Generator = u32;
type Moves = BTreeMap<Point, Point>;

/// What a point stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Place {
    /// A variable whose values always move together.
    Whole(VarId),
    Value(VarId, i64),
    /// A value that the objective is a ceiling on.
    Level(i64),
}

/// A symmetry that nogoods are mapped through: one generator, or the swap of two members of a
/// class. If generators `a` and `b` swap those two with the class's first member, `a b a` swaps
/// them with each other.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exchange(Generator, Option<Generator>);

#[derive(Default)]
pub struct Group {
    /// By point.
    pub(super) places: Vec<Place>,
    /// The points of each variable that a symmetry moves, in ascending order of its values.
    pub(super) points: HashMap<VarId, Range<Point>>,
    pub(super) levels: Range<Point>,
    pub(super) ceiling: Option<Ceiling>,
    /// How many variables the model had when its symmetries were found.
    variables_seen: usize,
    /// The variables whose images aren't known, although the model had them then.
    opaque: BTreeSet<VarId>,
    /// By point: each generator that moves it, in ascending order, with the point's image.
    moves: Vec<Vec<(Generator, Point)>>,
    /// By generator: the range of the generators of its class.
    classes: Vec<Range<Generator>>,
}

impl Group {
    pub(super) fn new(
        classes: &[Class],
        opaque: BTreeSet<VarId>,
        ceiling: Option<Ceiling>,
        model: &Model,
    ) -> Self {
        let variables_seen = model.domains.len();
        let mut group = Self { variables_seen, opaque, ceiling, ..Self::default() };
        group.number_points(classes, model);
        let numbers = group.places.iter().copied().zip(0..).collect();
        let mut loose = Vec::new();
        for class in classes {
            let swaps: Vec<Moves> = class.iter().map(|it| group.moves_of(it, &numbers)).collect();
            if swaps.len() == 1 {
                loose.extend(swaps);
            } else {
                group.add_class(&swaps);
            }
        }
        with_products(loose).into_iter().for_each(|moves| group.add_class(&[moves]));
        group
    }

    pub fn is_empty(&self) -> bool {
        self.classes.is_empty()
    }

    /// Whether the group knows a variable's image. A variable that was added after the group was
    /// found has no points, but that doesn't make it fixed: it may depend on variables that move.
    pub(super) fn knows(&self, variable: VarId) -> bool {
        variable.index() < self.variables_seen && !self.opaque.contains(&variable)
    }

    /// Numbers the points. A variable gets one for each value if a symmetry renames a value of any
    /// variable in its orbit, and otherwise just one.
    fn number_points(&mut self, classes: &[Class], model: &Model) {
        let permutations = || classes.iter().flatten();
        let (mut orbits, mut moved) = (UnionFind::new(model.domains.len()), BTreeSet::new());
        for (from, to) in permutations().flat_map(Permutation::links) {
            orbits.join(from.index(), to.index());
            moved.insert(from);
        }
        let mut is_renamed = vec![false; model.domains.len()];
        for (variable, _) in permutations().flat_map(|it| it.pairs.keys()) {
            is_renamed[orbits.find(variable.index())] = true;
        }
        for &variable in moved.difference(&self.opaque) {
            let first = self.places.len() as Point;
            if is_renamed[orbits.find(variable.index())] {
                let values = model.domain(variable).values();
                self.places.extend(values.map(|value| Place::Value(variable, value)));
            } else {
                self.places.push(Place::Whole(variable));
            }
            self.points.insert(variable, first..self.places.len() as Point);
        }
        let levels: BTreeSet<i64> =
            permutations().flat_map(|it| it.levels.keys()).copied().collect();
        self.levels = self.places.len() as Point..(self.places.len() + levels.len()) as Point;
        self.places.extend(levels.into_iter().map(Place::Level));
        self.moves = vec![Vec::new(); self.places.len()];
    }

    fn moves_of(&self, permutation: &Permutation, numbers: &HashMap<Place, Point>) -> Moves {
        let of_variables = permutation.variables.keys().filter_map(|it| self.points.get(it));
        let of_pairs =
            permutation.pairs.keys().map(|&(variable, value)| Place::Value(variable, value));
        let of_levels = permutation.levels.keys().map(|&level| Place::Level(level));
        let image = |point: Point| match self.places[point as usize] {
            Place::Whole(variable) => Place::Whole(permutation.of_variable(variable)),
            Place::Value(variable, value) => {
                let (variable, value) = permutation.of_pair((variable, value));
                Place::Value(variable, value)
            }
            Place::Level(level) => Place::Level(permutation.levels[&level]),
        };
        (of_variables.cloned().flatten())
            .chain(of_pairs.chain(of_levels).filter_map(|place| numbers.get(&place).copied()))
            .map(|point| (point, numbers[&image(point)]))
            .filter(|(from, to)| from != to)
            .collect()
    }

    fn add_class(&mut self, swaps: &[Moves]) {
        let class =
            self.classes.len() as Generator..(self.classes.len() + swaps.len()) as Generator;
        for (generator, moves) in class.clone().zip(swaps) {
            moves.iter().for_each(|(&from, &to)| self.moves[from as usize].push((generator, to)));
            self.classes.push(class.clone());
        }
    }

    /// Whether a point is a value that some symmetry takes to another value.
    pub(super) fn is_renamed(&self, point: Point) -> bool {
        let value = |point: Point| match self.places[point as usize] {
            Place::Value(_, value) => Some(value),
            Place::Whole(_) | Place::Level(_) => None,
        };
        self.moves[point as usize].iter().any(|&(_, image)| value(image) != value(point))
    }

    #[inline]
    pub(super) fn image(&self, Exchange(outer, inner): Exchange, point: Point) -> Point {
        let apply = |generator: Generator, point: Point| {
            let moves = &self.moves[point as usize];
            moves.binary_search_by_key(&generator, |it| it.0).map_or(point, |index| moves[index].1)
        };
        let image = apply(outer, point);
        inner.map_or(image, |inner| apply(outer, apply(inner, image)))
    }

    /// Lists the exchanges that move a point: for each member of a class that the point belongs to,
    /// the swaps of that member with every other.
    pub(super) fn exchanges_at(&self, point: Point, exchanges: &mut Vec<Exchange>) {
        let class_of = |generator: Generator| &self.classes[generator as usize];
        exchanges.clear();
        for movers in self.moves[point as usize].chunk_by(|a, b| class_of(a.0) == class_of(b.0)) {
            let class = class_of(movers[0].0);
            let is_of_first_member = 2 * movers.len() > class.len();
            for &(mover, _) in movers {
                exchanges.push(Exchange(mover, None));
                if !is_of_first_member {
                    let others = class.clone().filter(|&other| other != mover);
                    exchanges.extend(others.map(|other| Exchange(mover, Some(other))));
                }
            }
        }
    }

    /// The exchanges of neighbouring members, each with the points that it may move.
    pub(super) fn neighbourly_exchanges(&self) -> Vec<(Exchange, BTreeSet<Point>)> {
        let mut moved = vec![Vec::new(); self.classes.len()];
        for (point, moves) in (0..).zip(&self.moves) {
            moves.iter().for_each(|&(generator, _)| moved[generator as usize].push(point));
        }
        let exchange = |(generator, class): (Generator, &Range<Generator>)| {
            let earlier = (generator > class.start).then(|| generator - 1);
            let points = earlier.iter().chain([&generator]).flat_map(|&it| &moved[it as usize]);
            (Exchange(generator, earlier), points.copied().collect())
        };
        (0..).zip(&self.classes).map(exchange).collect()
    }
}

/// The permutations, and the products of those that overlap, such as all eight of a square.
fn with_products(mut all: Vec<Moves>) -> Vec<Moves> {
    let generators = all.len();
    let mut moves: usize = all.iter().map(Moves::len).sum();
    let mut next = 0;
    while next < all.len() {
        for generator in 0..generators {
            if all.len() >= MOST_PRODUCTS || moves > MOST_PRODUCT_MOVES {
                return all;
            }
            let (first, second) = (&all[next], &all[generator]);
            if first.keys().any(|point| second.contains_key(point)) {
                let apply = |moves: &Moves, point| *moves.get(&point).unwrap_or(&point);
                let images = first
                    .keys()
                    .chain(second.keys())
                    .map(|&it| (it, apply(second, apply(first, it))));
                let product: Moves = images.filter(|(from, to)| from != to).collect();
                if !product.is_empty() && !all.contains(&product) {
                    moves += product.len();
                    all.push(product);
                }
            }
        }
        next += 1;
    }
    all
}
