"""The `minizinc` package, on the copy that `scripts/test-installed` has registered."""

import asyncio
import unittest
from datetime import timedelta

from minizinc import Instance, MiniZincError, Model, Solver, Status, default_driver

CLIMB = "var 1..3: x; solve :: int_search([x], input_order, indomain_min) maximize x;"

# `x = 1` is found at once, and only the pigeonhole principle refutes `x = 0`. Each pigeon numbers
# the holes differently, so that presolve sees no `all_different`.
ENDLESS = """
    var 0..1: x;
    array [0..24] of var 0..48: hole;
    constraint forall (p in 0..24) (hole[p] >= p /\\ hole[p] <= p + 23 + x);
    constraint forall (p, q in 0..24 where p < q) (hole[p] - p != hole[q] - q);
    solve :: int_search([x], input_order, indomain_max) minimize x;
"""

BUDGET = """
    int: limit; enum Need = {Rent, Food}; array [Need] of var 0..10: cost;
    constraint :: "rent" cost[Rent] >= 6;
    constraint :: "budget" sum(cost) <= limit;
    constraint cost[Food] >= 6;
"""

ASSUMED = """
    include "experimental/assume.mzn";
    var 1..9: x; var 1..9: y; constraint assume([x < y, x != 4, y < x]);
"""

FRONT = """
    include "pareto_front.mzn";
    var 1..3: x; solve :: pareto_front([max_goal(x), min_goal(x)]) satisfy;
"""

HIERARCHY = """
    include "experimental.mzn";
    var 1..3: x;
    solve :: goal_hierarchy([max_goal(x)]) :: int_search([x], input_order, indomain_min) satisfy;
"""


def instance(text):
    model = Model()
    model.add_string(text)
    return Instance(Solver.lookup("lazuli"), model)


class PythonClientTest(unittest.TestCase):
    def test_a_solution_has_its_values(self):
        problem = instance("int: n; var set of 1..n: s; constraint card(s) = n; var n..n: x;")
        problem["n"] = 2
        result = problem.solve(processes=2, random_seed=1, free_search=True)
        self.assertEqual(
            (result.status, set(result["s"]), result["x"]), (Status.SATISFIED, {1, 2}, 2)
        )

    def test_all_solutions_or_some(self):
        problem = instance("var 1..5: x;")
        result = problem.solve(all_solutions=True)
        self.assertEqual((result.status, len(result)), (Status.ALL_SOLUTIONS, 5))
        self.assertEqual(len(problem.solve(nr_solutions=2)), 2)

    def test_all_optimal_solutions_or_some(self):
        problem = instance("var 0..3: x; var 0..3: y; constraint x + y >= 3; solve minimize x + y;")
        self.assertCountEqual([it.x for it in problem.solve(all_solutions=True).solution], range(4))
        result = problem.solve(nr_solutions=2)
        self.assertEqual((result.status, len(result)), (Status.OPTIMAL_SOLUTION, 2))

    def test_intermediate_solutions_come_as_a_list_or_a_stream(self):
        result = instance(CLIMB).solve(intermediate_solutions=True)
        self.assertEqual([solution.x for solution in result.solution], [1, 2, 3])
        self.assertEqual((result.status, result.objective), (Status.OPTIMAL_SOLUTION, 3))

        async def stream():
            results = instance(CLIMB).solutions(intermediate_solutions=True)
            return [result.objective async for result in results if result.solution]

        self.assertEqual(asyncio.run(stream()), [1, 2, 3])

    def test_statistics_have_their_types(self):
        statistics = instance(CLIMB).solve().statistics
        self.assertIsInstance(statistics["solveTime"], timedelta)
        self.assertIsInstance(statistics["failures"], int)
        self.assertEqual(statistics["objectiveBound"], 3)

    def test_floats_have_their_type(self):
        problem = instance("var 0.0..9.0: x; constraint x * x <= 6.25; solve maximize x;")
        result = problem.solve(**{"float-gap": 1e-7})
        self.assertEqual((result.status, result["x"]), (Status.OPTIMAL_SOLUTION, 2.5))
        self.assertEqual(result.statistics["objectiveBound"], 2.5)

    def test_a_time_out_keeps_the_best_solution(self):
        result = instance(ENDLESS).solve(time_limit=timedelta(seconds=3), sbds="off")
        self.assertEqual((result.status, result.objective), (Status.SATISFIED, 1))

    def test_extra_flags_reach_the_solver(self):
        result = instance(CLIMB).solve(
            intermediate_solutions=True, **{"objective-search": "binary", "objective-limit": 3}
        )
        self.assertEqual([solution.x for solution in result.solution], [3])
        result = instance(ENDLESS).solve(sbds="off", **{"absolute-gap": 1, "no-presolve": True})
        self.assertEqual((result.status, result.objective), (Status.SATISFIED, 1))

    def test_no_solution(self):
        problem = instance("var 1..9: x; var 1..9: y;")
        problem.add_string("constraint x < y /\\ y < x;")
        self.assertEqual(problem.solve(**{"explain-unsat": True}).status, Status.UNSATISFIABLE)

    def test_an_explanation_is_a_statistic_with_its_lines(self):
        problem = instance(BUDGET)
        problem["limit"] = 11
        result = problem.solve(**{"explain-unsat": True})
        lines = result.statistics["explanation"].splitlines()
        self.assertEqual(result.status, Status.UNSATISFIABLE)
        self.assertEqual([line.split(",")[0] for line in lines[1:3]], ['  "rent"', '  "budget"'])
        self.assertTrue(lines[3].endswith(": cost[Food] >= 6"), lines)
        # The conflict is the whole model, so any one member is a way out.
        for member in (line for line in BUDGET.splitlines() if "constraint" in line):
            rest = instance(BUDGET.replace(member, ""))
            rest["limit"] = 11
            self.assertEqual(rest.solve().status, Status.SATISFIED, member)

    def test_a_core_is_a_statistic_if_minizinc_has_assume(self):
        problem = instance(ASSUMED)
        if default_driver.parsed_version < (2, 10):
            self.assertRaisesRegex(MiniZincError, "assume.mzn", problem.solve)
        else:
            self.assertCountEqual(
                problem.solve().statistics["core"].splitlines(), ["x < y", "y < x"]
            )

    def test_a_pareto_front_needs_all_solutions(self):
        front = instance(FRONT).solve(all_solutions=True)
        self.assertEqual([point.x for point in front.solution], [3, 2, 1])
        self.assertEqual(front.status, Status.ALL_SOLUTIONS)
        # The client keeps only the last of what it is sent.
        self.assertEqual(instance(FRONT).solve()["x"], 1)

    def test_diverse_solutions_come_as_a_list(self):
        problem = instance("""
            annotation diversity_incremental(int: k, float: gap);
            annotation diverse_pairwise(array [int] of var int: xs, string: metric);
            var 10..20: x;
            solve :: diversity_incremental(2, 0.5) :: diverse_pairwise([x], "manhattan_distance")
                minimize x;
        """)
        self.assertEqual([it.x for it in problem.solve(all_solutions=True).solution], [10, 15])

    def test_a_plan_is_mended_with_few_changes(self):
        problem = instance("""
            include "all_different.mzn"; include "replanning.mzn";
            array [1..5] of opt int: old; int: most; array [1..5] of var 1..5: slot;
            constraint all_different(slot) /\\ changes_from(slot, old) <= most;
            solve :: start_from(slot, old) maximize sum (i in 1..5) (i * slot[i]);
        """)
        problem["old"], problem["most"] = [5, 4, None, 2, 1], 2
        result = problem.solve(free_search=True)
        self.assertEqual(
            (result.status, result["slot"]), (Status.OPTIMAL_SOLUTION, [1, 4, 3, 2, 5])
        )

    def test_a_hierarchy_has_intermediate_solutions(self):
        result = instance(HIERARCHY).solve(intermediate_solutions=True)
        self.assertEqual([solution.x for solution in result.solution], [1, 2, 3])
        self.assertEqual(instance(HIERARCHY).solve()["x"], 3)
