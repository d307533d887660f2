//! Every name that a release has had still works. `released.txt` lists them, but for the Rust API.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::fs;
use std::ops::{ControlFlow, RangeInclusive};
use std::time::Duration;

use lazuli::{Cancel, Options, Outcome, Problem, Solution, Value};

use crate::minizinc::MiniZinc;
use crate::run::{SOLUTION_END, lazuli, run, solve};

const PAIR: &str = "var 1..2: x :: output_var; var 1..2: y :: output_var;
    array [1..2] of var int: xs = [x, y];";

fn released(kind: &str) -> Vec<&'static str> {
    let lines = include_str!("released.txt").lines().filter_map(|line| line.split_once(' '));
    let names = Vec::from_iter(lines.filter(|it| it.0 == kind).flat_map(|it| it.1.split(' ')));
    assert!(!names.is_empty(), "{kind}");
    names
}

fn with_arity(entry: &str) -> (&str, usize) {
    let (name, arity) = entry.trim_end_matches('+').split_once('/').unwrap();
    (name, arity.parse().unwrap())
}

#[test]
fn flags_their_values_and_variables() {
    for flag in released("flag").into_iter().chain(released("value")) {
        // A flag that takes a value complains of its absence, and none is acted on.
        let stderr = run(&mut lazuli(&[flag, "--help"])).stderr;
        assert!(stderr.is_empty() || stderr.contains("a value is required"), "{flag}: {stderr}");
    }
    assert!(run(&mut lazuli(&["--unreleased", "--help"])).stderr.contains("unexpected"));
    assert!(run(&mut lazuli(&["--lp=unreleased", "--help"])).stderr.contains("invalid value"));
    let help = run(&mut lazuli(&["--help"])).quiet_output();
    for variable in released("variable") {
        assert!(help.contains(variable), "{variable}");
    }
}

#[test]
fn statistics() {
    let solved =
        solve(&["-s", "--sensitivity"], &format!("{PAIR} solve minimize x;")).quiet_output();
    let refuted = "var bool: a :: output_var; constraint fzn_assume([a]);
        constraint bool_eq(a, false); solve satisfy;";
    let printed = solved
        + &solve(&["-s"], refuted).stdout
        + &solve(&["-s", "--explain-unsat"], refuted).stdout;
    let is_known_here = |name: &&str| cfg!(target_os = "linux") || *name != "peakMem";
    for name in released("statistic").into_iter().filter(is_known_here) {
        assert!(printed.contains(&format!("%%%mzn-stat: {name}=")), "{name}: {printed}");
    }
}

#[test]
fn files_and_constants_of_the_library() {
    let includes = released("include").into_iter().map(|file| {
        assert!(fs::exists(format!("mznlib/portable/{file}")).unwrap(), "{file}");
        format!("include \"{file}\";")
    });
    let constants = released("constant").into_iter().map(|name| format!("output [show({name})];"));
    let model = String::from_iter(includes.chain(constants));
    assert!(MiniZinc::new().solve(&[], &model).quiet_output().ends_with(SOLUTION_END));
}

/// Given too many arguments, MiniZinc says how many each function of that name takes.
#[test]
fn predicates_of_the_library() {
    let minizinc = MiniZinc::new();
    for (name, arity) in released("library").into_iter().map(with_arity) {
        let arguments = ["0"; 20].join(", ");
        let model = format!("include \"lazuli.mzn\"; constraint {name}({arguments});");
        minizinc.solve(&[], &model).assert_failed_with(&format!("requires {arity} argument"));
    }
}

#[test]
fn uses_reif_tells_whether_uses_holds() {
    let minizinc = MiniZinc::new();
    let solutions = |constraint: &str| {
        let declarations = "include \"uses.mzn\"; array [1..2] of var 1..3: xs;
            array [1..2] of var 2..4: ys; var bool: b;";
        minizinc.all_solutions(&[], &format!("{declarations} constraint {constraint};"))
    };
    let expected = solutions("b <-> ys[1] in {xs[1], xs[2]} /\\ ys[2] in {xs[1], xs[2]}");
    assert_eq!(solutions("uses_reif(xs, ys, b)"), expected);
    assert_eq!(solutions("b <-> uses(xs, ys)"), expected);
}

/// The reader looks for a name and its number of arguments before it looks at those.
#[test]
fn constraints_of_flatzinc() {
    let is_known = |name: &str, arity: usize| {
        let arguments = vec!["\"text\""; arity].join(", ");
        let text = format!("constraint {name}({arguments}); solve satisfy;");
        let error = Problem::read(text.as_bytes()).unwrap_err().to_string();
        error.contains(&format!("`{name}`: "))
    };
    assert!(!is_known("int_unreleased", 2) && !is_known("int_eq", 5));
    for entry in released("constraint") {
        let (name, arity) = with_arity(entry);
        assert!(is_known(name, arity), "{entry}");
        for suffix in ["_reif", "_imp"].iter().filter(|_| entry.ends_with('+')) {
            assert!(is_known(&format!("{name}{suffix}"), arity + 1), "{name}{suffix}");
        }
    }
}

/// One that isn't followed gets a warning.
#[test]
fn annotations_of_flatzinc() {
    for call in released("annotation") {
        let output = solve(&[], &format!("{PAIR} solve :: {call} satisfy;")).quiet_output();
        assert!(output.contains(SOLUTION_END), "{call}");
    }
}

/// Most of this test is that it compiles.
#[test]
fn the_rust_api() {
    fn is_shared<T: Debug + Send + Sync>() {}
    fn is_setting<T: Clone + Default + Debug + Send + Sync>() {}
    fn is_data<T: Clone + Debug + Eq + Send + Sync>(_: &[T]) {}
    fn is_copied<T: Copy>() {}
    fn is_error<T: Error + Send + Sync + 'static>() {}
    fn is_shown(_: &impl Display) {}

    is_shared::<Problem>();
    is_setting::<Options>();
    is_setting::<Cancel>();
    is_copied::<Outcome>();
    is_error::<lazuli::Error>();
    is_data(&[Outcome::Complete, Outcome::Unsatisfiable, Outcome::Unbounded, Outcome::Stopped]);
    let ranges: Vec<RangeInclusive<i64>> = vec![1..=2];
    is_data(&[Value::Bool(true), Value::Set(ranges), Value::Array(vec![Value::Float(0.5f64)])]);
    let _: fn(&Cancel) = Cancel::cancel;
    let _: Result<Problem, lazuli::Error> = Problem::load("examples/change.fzn");

    let mut options = Options::default();
    (options.all_solutions, options.free_search, options.deterministic) = (false, true, true);
    (options.threads, options.seed, options.cancel) = (1usize, 7u64, Cancel::default());
    (options.float_tolerance, options.float_gap) = (1e-6f64, 1e-6f64);
    options.time_limit = None::<Duration>;
    let problem = Problem::read(format!("{PAIR} solve maximize x;").as_bytes()).unwrap();
    let mut best = None;
    let outcome = problem.solve(&options, |solution: &Solution| {
        is_shown(solution);
        best = Some((solution.objective(), solution.float_objective(), solution.value("x")));
        ControlFlow::Continue(())
    });
    assert_eq!(outcome.unwrap(), Outcome::Complete);
    assert_eq!(best, Some((Some(2i64), Some(2f64), Some(Value::Int(2i64)))));
}

#[test]
fn the_rust_api_starts_warm_and_stops_at_a_gap() {
    let model = "var 0..100: x :: output_var; var set of 1..3: s :: output_var;
        solve :: int_search([x], input_order, indomain_min, complete) maximize x;";
    let (problem, mut options) = (Problem::read(model.as_bytes()).unwrap(), Options::default());
    options.warm_start = vec![("x".into(), Value::Int(80)), ("s".into(), Value::Set(vec![2..=3]))];
    (options.absolute_gap, options.relative_gap) = (0f64, 0.25f64);
    let (mut first, mut last) = (None, lazuli::Progress::default());
    let on_solution = |it: &Solution| {
        first.get_or_insert(it.value("s"));
        ControlFlow::Continue(())
    };
    let outcome = problem.solve_with_progress(&options, on_solution, |it| {
        last = *it;
        ControlFlow::Continue(())
    });
    assert_eq!((outcome.unwrap(), first), (Outcome::Stopped, Some(Some(Value::Set(vec![2..=3])))));
    assert_eq!((last.objective, last.bound, last.gap()), (Some(80.0), Some(100.0), Some(0.25)));
    assert!(
        (last.solutions, last.failures) == (1u64, 0u64)
            && last.nodes > 0
            && last.elapsed > Duration::ZERO
    );
    for (name, value, cause) in [
        ("z", Value::Int(1), "names no output"),
        ("x", Value::Bool(true), "wrong type"),
        ("x", Value::Array(Vec::new()), "has 0 values, not 1"),
    ] {
        options.warm_start = vec![(name.into(), value)];
        let error = problem.solve(&options, |_| ControlFlow::Continue(())).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn the_rust_api_explains() {
    let explain = |constraints: &str| {
        Problem::explain(
            format!("{PAIR} {constraints} solve satisfy;").as_bytes(),
            &Options::default(),
        )
        .unwrap()
    };
    let less = "constraint int_lt(x, y) :: mzn_constraint_name(\"less\");";
    assert_eq!(explain(less), None::<String>);
    let text = explain(&format!("{less} constraint int_lt(y, x);")).unwrap();
    assert!(text.contains("can't all hold") && text.contains("\n  \"less\"\n"), "{text}");
}
