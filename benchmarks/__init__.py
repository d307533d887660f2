"""Runs solvers side by side through MiniZinc and scores them as its Challenge does."""
