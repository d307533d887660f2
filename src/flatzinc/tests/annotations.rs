//! Search annotations, and those that are only noted.

use super::problem;
use crate::model::{
    Branching, Condition, Constraint, Restarts, SearchStep, SetId, ValueChoice, VarId,
    VariableChoice,
};

const DECLARATIONS: &str = "var 1..3: x; var bool: b; var set of 1..2: s;";

#[test]
fn steps_keep_their_order_after_the_warm_starts() {
    let problem = problem(&format!(
        "{DECLARATIONS} solve
        :: seq_search([seq_search([]), bool_search([b], dom_w_deg, indomain_max, complete)])
        :: restart_geometric(1.5, 100)
        :: set_search([s, {{1}}], first_fail, outdomain_min, complete)
        :: warm_start_array([warm_start([x, x], [2]), warm_start([s], [{{2}}])])
        satisfy;"
    ));
    let (x, b, s) = (VarId::new(0), VarId::new(1), SetId::new(0));
    let member = |element| problem.model.set(s).member(element).unwrap();
    let expected = [
        SearchStep::WarmStart(vec![(x, 2)]),
        SearchStep::WarmStart(vec![(member(1), 0), (member(2), 1)]),
        SearchStep::Integers(Branching {
            variables: vec![b],
            variable_choice: VariableChoice::DomWDeg,
            value_choice: ValueChoice::Max,
        }),
        SearchStep::Sets(Branching {
            variables: vec![s],
            variable_choice: VariableChoice::FirstFail,
            value_choice: ValueChoice::ExcludeMin,
        }),
    ];
    assert_eq!(problem.model.search.steps, expected);
    assert_eq!(problem.model.search.restarts, Some(Restarts::Geometric { base: 1.5, scale: 100 }));
    assert!(problem.ignored_annotations.is_empty());
}

#[test]
fn each_unknown_annotation_is_named_once() {
    let problem = problem(
        "var 1..3: x :: mine :: var_is_introduced :: mzn_path(\"a\");
        constraint int_le(x, 2) :: mine :: ctx_pos :: nested(deeper(1, [2.5, \"a\", f(x), {1}]));
        solve :: int_search([x], cleverest, indomain, complete) :: mine satisfy;",
    );
    assert_eq!(problem.ignored_annotations, ["cleverest", "mine", "nested"]);
    assert_eq!(problem.model.search.steps.len(), 1);
}

#[test]
fn domain_propagation_is_passed_on() {
    for (annotation, expected) in [("domain", true), ("bounds", false)] {
        let source =
            format!("{DECLARATIONS} constraint int_ne(x, 2) :: {annotation}; solve satisfy;");
        let constraint = problem(&source).model.constraints.remove(0);
        let Constraint::Holds(Condition::Linear(linear)) = constraint else { panic!("{source}") };
        assert_eq!(linear.on_domains, expected);
    }
}
