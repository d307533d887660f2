"""`--sensitivity` on seeded linear programs, against HiGHS's duals and against a nudged bound."""

import math
import random
import re
import unittest

import highspy
from minizinc import Instance, Model, Solver

PRICED = re.compile(r"r = (\d+): .* (\S+): price (\S+), (.*)")
BOUND = re.compile(r"(?m)^ +x\[(\d+)\] [<>]= \S+: price (\S+),")


class Program:
    """Rows that a point meets, so that there is a solution. Random decimals leave no ties."""

    def __init__(self, seed):
        rng = random.Random(seed)
        self.sense = rng.choice(["minimize", "maximize"])
        self.costs = [round(rng.uniform(-5, 9), 3) for _ in range(5)]
        self.rows = [[round(rng.uniform(1, 9), 3) for _ in range(5)] for _ in range(4)]
        self.relations = ["<=", "<=", ">=", rng.choice(["=", ">="])]
        self.bounds = [round(3 * sum(row), 3) for row in self.rows]
        self.bounds[0] += 7.3
        self.bounds[1] += 4.1
        self.bounds[2] -= 5.7

    def report(self):
        model, factors = Model(), [factor for row in self.rows for factor in row]
        model.add_string(f"""
            array [1..5] of var 0.0..7.0: x;
            array [1..4, 1..5] of float: a = array2d(1..4, 1..5, {factors});
            array [1..4] of float: b = {self.bounds};
            function var float: row(int: r, array [int] of var float: v) =
                sum (j in 1..5) (a[r, j] * v[j]);
            constraint forall (r in 1..2) (row(r, x) <= b[r]);
            constraint forall (r in 3..3) (row(r, x) >= b[r]);
            constraint forall (r in 4..4) (row(r, x) {self.relations[3]} b[r]);
            solve {self.sense} sum (j in 1..5) ({self.costs}[j] * x[j]);
        """)
        result = Instance(Solver.lookup("lazuli"), model).solve(sensitivity=True)
        return result.statistics["sensitivity"]

    def by_highs(self, row=0, bound=None):
        highs = highspy.Highs()
        highs.silent()
        xs = [highs.addVariable(0, 7) for _ in self.costs]
        for number, (factors, relation) in enumerate(zip(self.rows, self.relations, strict=True)):
            left = sum(factor * x for factor, x in zip(factors, xs, strict=True))
            right = bound if bound is not None and number == row else self.bounds[number]
            highs.addConstr(
                {"<=": left <= right, ">=": left >= right, "=": left == right}[relation]
            )
        getattr(highs, self.sense)(sum(cost * x for cost, x in zip(self.costs, xs, strict=True)))
        is_solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return highs.getObjectiveValue() if is_solved else math.nan, highs.getSolution()


class SensitivityTest(unittest.TestCase):
    def test_prices_are_duals_and_hold_just_in_their_ranges(self):
        ends = 0
        for seed in range(12):
            program = Program(seed)
            report, (best, solution) = program.report(), program.by_highs()
            rows = {int(it[0]) - 1: it[1:] for it in PRICED.findall(report)}
            columns = {int(column) - 1: float(price) for column, price in BOUND.findall(report)}
            for row, dual in enumerate(solution.row_dual):
                self.assertAlmostEqual(float(rows[row][1]) if row in rows else 0, dual, 5, report)
            for column, dual in enumerate(solution.col_dual):
                self.assertAlmostEqual(columns.get(column, 0), dual, 5, report)
            for row, (bound, price, stretch) in rows.items():
                for end in map(float, re.findall(r"-?\d[\d.e-]*", stretch)):
                    for part, holds in [(0.99, True), (1.05, False)]:
                        change = part * (end - float(bound))
                        gain = program.by_highs(row, float(bound) + change)[0] - best
                        self.assertEqual(abs(gain - change * float(price)) < 1e-6, holds, report)
                    ends += 1
        self.assertGreater(ends, 20)
