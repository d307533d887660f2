//! Every builtin against its meaning, written out again here.

use super::{assignments, problem};
use crate::model::{Condition, Constraint};

const DECLARATIONS: &str = "var -2..2: x; var -2..2: y; var -2..4: z;
    var bool: a; var bool: b; var bool: r; array [1..2] of int: weights = [2, -1];";
const SET_DECLARATIONS: &str =
    "var 0..3: x; var bool: r; var set of 1..2: s; var set of 1..3: t; var set of 2..3: u;";

#[derive(Default)]
struct Point {
    x: i64,
    y: i64,
    z: i64,
    a: bool,
    b: bool,
    r: bool,
    s: Vec<i64>,
    t: Vec<i64>,
    u: Vec<i64>,
}

type Case = (&'static str, &'static str, fn(&Point) -> bool);

fn assert_means(name: &str, arguments: &str, meaning: impl Fn(&Point) -> bool) {
    let has_sets = name.contains("set_");
    let declarations = if has_sets { SET_DECLARATIONS } else { DECLARATIONS };
    let problem =
        problem(&format!("{declarations} constraint {name}({arguments}); solve satisfy;"));
    for values in assignments(&problem) {
        let point = match values.0[..] {
            [x, r, ..] if has_sets => {
                let [s, t, u] = [0, 1, 2].map(|set| problem.model.sets[set].value(&values));
                Point { x, r: r == 1, s, t, u, ..Point::default() }
            }
            [x, y, z, a, b, r, ..] => {
                Point { x, y, z, a: a == 1, b: b == 1, r: r == 1, ..Point::default() }
            }
            _ => unreachable!("the declared variables come first"),
        };
        let holds = problem.model.check(&values).is_ok();
        assert_eq!(holds, meaning(&point), "{name}({arguments}) at {values:?}");
    }
}

fn is_chosen<T: PartialEq>(index: i64, array: &[T], result: T) -> bool {
    (1..).zip(array).any(|(position, entry)| position == index && *entry == result)
}

fn combines(p: &Point, keeps: fn(bool, bool) -> bool) -> bool {
    (1..=3).all(|each| keeps(p.s.contains(&each), p.t.contains(&each)) == p.u.contains(&each))
}

const CONNECTIVES: &[Case] = &[
    ("bool_and", "a, b", |p| p.a && p.b),
    ("bool_or", "a, b", |p| p.a || p.b),
    ("bool_xor", "a, b", |p| p.a != p.b),
    ("array_bool_and", "[a, b, true]", |p| p.a && p.b),
    ("array_bool_and", "[]", |_| true),
    ("array_bool_or", "[a, b, false]", |p| p.a || p.b),
    ("array_bool_or", "[]", |_| false),
    ("array_bool_xor", "[a, b, true]", |p| p.a == p.b),
];

const CONDITIONS: &[Case] = &[
    ("int_eq", "x, y", |p| p.x == p.y),
    ("int_eq", "1, y", |p| p.y == 1),
    ("int_ne", "x, -1", |p| p.x != -1),
    ("int_le", "x, y", |p| p.x <= p.y),
    ("int_le", "x, 9223372036854775807", |_| true),
    ("int_lt", "x, y", |p| p.x < p.y),
    ("int_lt", "x, 1", |p| p.x < 1),
    ("int_lt", "1, y", |p| 1 < p.y),
    ("int_lt", "1, 1", |_| false),
    ("int_ge", "x, y", |p| p.x >= p.y),
    ("int_gt", "x, -1", |p| p.x > -1),
    ("int_lin_eq", "weights, [x, y], 1", |p| 2 * p.x - p.y == 1),
    ("int_lin_ne", "weights, [x, 1], 1", |p| p.x != 1),
    ("int_lin_le", "[1, 3], [x, y], 1", |p| p.x + 3 * p.y <= 1),
    ("int_plus", "x, y, z", |p| p.x + p.y == p.z),
    ("bool2int", "a, x", |p| i64::from(p.a) == p.x),
    ("bool_eq", "a, b", |p| p.a == p.b),
    ("bool_ne", "a, b", |p| p.a != p.b),
    ("bool_not", "a, b", |p| p.a != p.b),
    ("bool_le", "a, b", |p| p.a <= p.b),
    ("bool_lt", "a, b", |p| !p.a && p.b),
    ("bool_ge", "a, b", |p| p.a >= p.b),
    ("bool_gt", "a, b", |p| p.a && !p.b),
    ("bool_clause", "[a], [b]", |p| p.a || !p.b),
    ("bool_lin_eq", "weights, [a, b], x", |p| 2 * i64::from(p.a) - i64::from(p.b) == p.x),
    ("bool_lin_ne", "weights, [a, b], 1", |p| !(p.a && p.b)),
    ("bool_lin_le", "weights, [a, b], 1", |p| !p.a || p.b),
    ("set_in", "x, {0, 2}", |p| p.x == 0 || p.x == 2),
    ("set_in", "x, t", |p| p.t.contains(&p.x)),
    ("set_eq", "s, t", |p| p.s == p.t),
    ("set_ne", "t, {1, 3}", |p| p.t != [1, 3]),
    ("set_subset", "s, t", |p| p.s.iter().all(|each| p.t.contains(each))),
    ("set_superset", "s, t", |p| p.t.iter().all(|each| p.s.contains(each))),
    ("set_lt", "s, t", |p| p.s < p.t),
    ("set_le", "s, t", |p| p.s <= p.t),
];

const CONSTRAINTS: &[Case] = &[
    ("int_times", "x, y, z", |p| p.x * p.y == p.z),
    ("int_div", "z, y, x", |p| p.y != 0 && p.z / p.y == p.x),
    ("int_mod", "z, y, x", |p| p.y != 0 && p.z % p.y == p.x),
    ("int_pow", "2, y, z", |p| p.z == if p.y < 0 { 0 } else { 1 << p.y }),
    ("int_pow_fixed", "x, 2, z", |p| p.x * p.x == p.z),
    ("int_abs", "x, y", |p| p.x.abs() == p.y),
    ("int_max", "x, y, z", |p| p.x.max(p.y) == p.z),
    ("int_min", "x, y, z", |p| p.x.min(p.y) == p.z),
    ("array_int_maximum", "z, [x, y, 0]", |p| p.x.max(p.y).max(0) == p.z),
    ("array_int_minimum", "z, [x, y, 0]", |p| p.x.min(p.y).min(0) == p.z),
    ("array_int_element", "x, weights, y", |p| is_chosen(p.x, &[2, -1], p.y)),
    ("array_var_int_element", "x, [y, 1], z", |p| is_chosen(p.x, &[p.y, 1], p.z)),
    ("array_var_int_element_nonshifted", "x, [y], z", |p| is_chosen(p.x, &[p.y], p.z)),
    ("array_bool_element", "x, [true, false], a", |p| is_chosen(p.x, &[true, false], p.a)),
    ("array_var_bool_element", "x, [a, b], r", |p| is_chosen(p.x, &[p.a, p.b], p.r)),
    ("array_var_bool_element_nonshifted", "x, [a], b", |p| is_chosen(p.x, &[p.a], p.b)),
    ("set_card", "t, x", |p| p.t.len() as i64 == p.x),
    ("set_card", "{4, 9}, x", |p| p.x == 2),
    ("set_union", "s, t, u", |p| combines(p, |left, right| left || right)),
    ("set_intersect", "s, t, u", |p| combines(p, |left, right| left && right)),
    ("set_diff", "s, t, u", |p| combines(p, |left, right| left && !right)),
    ("set_symdiff", "s, t, u", |p| combines(p, |left, right| left != right)),
    ("array_set_element", "x, [{}, 2..3], u", |p| is_chosen(p.x, &[&[][..], &[2, 3]], &p.u)),
    ("array_var_set_element", "x, [s, t], u", |p| is_chosen(p.x, &[&p.s, &p.t], &p.u)),
    ("array_var_set_element_nonshifted", "x, [s], u", |p| is_chosen(p.x, &[&p.s], &p.u)),
];

#[test]
fn each_builtin_has_its_meaning() {
    for &(name, arguments, meaning) in [CONNECTIVES, CONDITIONS, CONSTRAINTS].concat().iter() {
        assert_means(name, arguments, meaning);
    }
}

#[test]
fn each_condition_can_be_reified_and_half_reified() {
    for &(name, arguments, meaning) in CONNECTIVES.iter().chain(CONDITIONS) {
        let (reified, implied) = (format!("{name}_reif"), format!("{name}_imp"));
        assert_means(&reified, &format!("{arguments}, r"), |p| p.r == meaning(p));
        assert_means(&reified, &format!("{arguments}, true"), meaning);
        assert_means(&reified, &format!("{arguments}, false"), |p| !meaning(p));
        assert_means(&implied, &format!("{arguments}, r"), |p| !p.r || meaning(p));
    }
}

#[test]
fn a_connective_takes_its_result_as_a_last_argument() {
    for &(name, arguments, meaning) in CONNECTIVES {
        assert_means(name, &format!("{arguments}, r"), |p| p.r == meaning(p));
    }
}

#[test]
fn tables_on_one_named_array_share_its_rows() {
    let source = "array [1..4] of int: rows = [0, 1, 1, 0]; var 0..1: x; var 0..1: y; var 0..1: z;
        constraint lazuli_table([x, y], rows); constraint lazuli_table([y, z], rows); solve satisfy;";
    let address = |constraint: &Constraint| match constraint {
        Constraint::Holds(Condition::Table(_, rows)) => rows.as_ptr(),
        other => panic!("{other:?} is no table"),
    };
    let constraints = super::problem(source).model.constraints;
    assert_eq!(address(&constraints[0]), address(&constraints[1]));
}
