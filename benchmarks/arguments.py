"""The command line's grammar and help."""

import math
from argparse import ArgumentParser, ArgumentTypeError, RawDescriptionHelpFormatter
from pathlib import Path

from benchmarks.runner import GRACE_SECONDS
from benchmarks.specialists import CLASSES
from benchmarks.studies import STUDIES

_SCORING = """\
scoring:
  On each instance the better answer of a pair takes one point: an answer beats
  none, then a proof beats none, then the better objective wins. Equal answers
  split the point, each solver taking the other's share of their summed time.
  An unproved answer is charged the whole time limit, so equal ones get half
  each. An answer that contradicts the known results takes nothing. A solver's
  share is its part of the points that the pair took.

exit code:
  0 if all is well, 1 if an answer contradicts the known results or another
  solver's, 2 for bad arguments or input, 130 if interrupted."""

_RUN = f"""\
Run solvers side by side through the `minizinc` on PATH, then print the report.
Times include compilation. Output that comes over {GRACE_SECONDS} s after the limit does not
count. Peak memory is the solver process's alone, sampled through Linux's /proc."""

_RUN_EXAMPLES = """\
examples:
  %(prog)s instances.tsv -s target/release/fzn-lazuli -s chuffed \\
      --std --free --runnable-by chuffed
  %(prog)s instances.tsv -p accap,cargo \\
      -s old=./fzn-lazuli-old -s 'new=target/release/fzn-lazuli --fzn-flag -v'"""

_GAPS = """\
Run solvers through the `minizinc` on PATH, compilation included, and print each run's
first solution, its gap to the best known objective over time, and its bound, then the
mean gaps of each class. No solution counts as a gap of 100%. Exits with 1 if an answer
contradicts the known results or another solver's."""


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="python3 -m benchmarks", description="Benchmarks for Lazuli and other solvers."
    )
    commands = parser.add_subparsers(dest="command", required=True)
    run = commands.add_parser(
        "run",
        help="run solvers side by side and score them",
        description=_RUN,
        epilog=f"{_RUN_EXAMPLES}\n\n{_SCORING}",
        formatter_class=RawDescriptionHelpFormatter,
    )
    _add_run_arguments(run)
    optima = commands.add_parser(
        "optima",
        help="run solvers side by side on a table of known optima",
        description="As `run`, on the rows of a conformance table that expect an integer optimum.",
        epilog=_SCORING,
        formatter_class=RawDescriptionHelpFormatter,
    )
    _add_optima_arguments(optima)
    gaps = commands.add_parser(
        "gaps",
        help="measure how near solvers come to the records, and how soon",
        description=_GAPS,
        formatter_class=RawDescriptionHelpFormatter,
    )
    _add_gaps_arguments(gaps)
    report = commands.add_parser(
        "report",
        help="score saved results",
        description="Print the report over saved results. A solver that ran the same instance\n"
        "in several files is called LABEL@FILE, so that two runs can be compared.",
        epilog=_SCORING,
        formatter_class=RawDescriptionHelpFormatter,
    )
    report.add_argument(
        "files", nargs="+", type=Path, metavar="FILE", help="results of `run`, `optima` or `gaps`"
    )
    report.add_argument("--cactus", type=Path, metavar="SVG", help="also draw a cactus plot")
    report.add_argument("--gaps", action="store_true", help="print gaps in place of scores")
    report.add_argument("--list", type=Path, metavar="INSTANCES.tsv", help="for --official")
    for command in (run, report):
        command.add_argument(
            "--official",
            metavar="NAME",
            help="also score against the run in the list's columns NAME_status, NAME_seconds and "
            "NAME_objective, with equal answers as a draw",
        )
    for command in (run, optima):
        command.add_argument(
            "--simulate",
            action="store_true",
            help="count time in Lazuli's rounds, as if each of its threads had a core",
        )
    for command in (run, optima, report):
        command.add_argument(
            "--runnable-by",
            metavar="LABEL",
            help="score only the instances that this solver runs without an error",
        )
    scaling = commands.add_parser(
        "scaling",
        help="measure a build's time and memory on growing inputs",
        description="Run a build directly on chains x1 < x2 < ... with domains 0..10^9, and print "
        "file size, load time, total time and peak memory. Exits with 1 if a chain is not solved.",
    )
    _add_scaling_arguments(scaling)
    study = commands.add_parser(
        "study",
        help="repeat a paper's experiment on generated instances",
        description="Run a build, its variants and a peer with -f on seeded instances, and print "
        "geometric means of their own times and conflicts. An open instance counts as the limit. "
        "Exits with 1 if two proofs disagree.",
    )
    celar = commands.add_parser(
        "celar",
        help="solve radio link instances beside CP-SAT and Chuffed",
        description="Prove the least worst violation of CELAR instances, one run at a time, and "
        "print each run's whole time. Exits with 1 if two proofs disagree.",
    )
    proofs = commands.add_parser(
        "proofs",
        help="write and check the certificates of the instances that a build closes",
        description="Run a build with -f, and if that closes an instance, again with --proof, and "
        "then veripb. Print the times, and why a proof is missing. Exits with 1 if one is refused.",
    )
    for command in (study, celar, proofs):
        command.add_argument("binary", type=Path, metavar="BINARY", help="a build of fzn-lazuli")
    celar.add_argument("instances", nargs="+", type=Path, metavar="FILE", help="a .dzn instance")
    _add_time_limit(celar, default=40)
    _add_list(proofs)
    _add_time_limit(proofs, default=600)
    proofs.add_argument(
        "--closing",
        type=_seconds,
        default=10,
        metavar="SECONDS",
        help="for the plain run (default: %(default)s)",
    )
    instances = commands.add_parser(
        "instances",
        help="write the instances of studies as .dzn files",
        description="Write the studies' seeded instances, and print each one's model and file.",
    )
    instances.add_argument("folder", type=Path, metavar="FOLDER", help="where the files go")
    for command in (study, instances):
        command.add_argument(
            "names", nargs="+", choices=STUDIES, metavar="STUDY", help="of: %(choices)s"
        )
    _add_time_limit(study, default=10)
    study.add_argument("--against", type=Path, metavar="BINARY", help="another build to run too")
    for command in (run, optima, gaps, study, proofs):
        command.add_argument(
            "-j", "--jobs", type=_count, default=2, help="runs at a time (default: 2)"
        )
    return parser


def _add_run_arguments(run: ArgumentParser) -> None:
    _add_list(run)
    _add_solver_arguments(run)


def _add_list(run: ArgumentParser) -> None:
    run.add_argument(
        "instances",
        type=Path,
        metavar="INSTANCES.tsv",
        help="a list with the columns suite, problem, instance, model, data, goal, best_known "
        "and proven; its paths are relative to itself",
    )
    run.add_argument(
        "--suite",
        choices=("quick", "full"),
        default="quick",
        help="full includes quick (default: quick)",
    )
    _add_problems(run, "run only these problems")


def _add_problems(command: ArgumentParser, description: str) -> None:
    command.add_argument(
        "-p",
        "--problems",
        action="extend",
        type=lambda names: names.split(","),
        default=[],
        metavar="NAME,...",
        help=description,
    )


def _add_gaps_arguments(gaps: ArgumentParser) -> None:
    gaps.add_argument(
        "lists",
        nargs="+",
        type=Path,
        metavar="INSTANCES.tsv",
        help="a list of minimisation problems with the columns class, instance, model, data, "
        "best_known and proven; its paths are relative to itself",
    )
    _add_problems(gaps, "run only these, each a CLASS, an INSTANCE or CLASS/INSTANCE")
    _add_solver_arguments(gaps, time_limit=30)
    gaps.add_argument(
        "--checkpoints",
        type=lambda times: [_seconds(each) for each in times.split(",")],
        default=[1, 5, 30],
        metavar="SECONDS,...",
        help="when to take the gap, besides at the limit (default: 1,5,30)",
    )
    gaps.add_argument(
        "--restated",
        action="store_true",
        help="run each model of benchmarks/restated/CLASS in place of the list's, and leave out "
        "the classes without any",
    )
    gaps.add_argument(
        "--specialists",
        type=Path,
        metavar="PATH",
        help="also run `PATH CLASS DATA SECONDS`, which prints an objective or `none`, on the "
        f"classes {', '.join(CLASSES)}",
    )


def _add_optima_arguments(optima: ArgumentParser) -> None:
    optima.add_argument(
        "table",
        type=Path,
        metavar="EXPECTED.tsv",
        help="a table with the columns files, flags and expect; its paths are relative to itself",
    )
    optima.add_argument(
        "folders", nargs="*", metavar="FOLDER", help="run only the models in these folders"
    )
    _add_solver_arguments(optima)


def _add_solver_arguments(command: ArgumentParser, time_limit: float = 10) -> None:
    command.add_argument(
        "-s",
        "--solver",
        action="append",
        required=True,
        dest="solvers",
        metavar="SOLVER",
        help="'[LABEL=]SOLVER [FLAG...]', once for each solver: a MiniZinc solver id, an .msc "
        "file, or a path (with a slash) to a build of fzn-lazuli, which is copied and registered "
        "privately; the flags go to minizinc, but --without=PATTERN takes the matching files out "
        "of a build's library",
    )
    _add_time_limit(command, default=time_limit)
    command.add_argument("-f", "--free", action="store_true", help="allow free search")
    command.add_argument("--std", action="store_true", help="compile with -G std for all solvers")
    command.add_argument("-r", "--seed", type=int, help="random seed (default: each solver's own)")
    command.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="write the results here as JSON lines, replacing the file "
        "(default: a new file in benchmarks/results)",
    )


def _add_scaling_arguments(scaling: ArgumentParser) -> None:
    scaling.add_argument("binary", type=Path, metavar="BINARY", help="a build of fzn-lazuli")
    scaling.add_argument(
        "--sizes",
        nargs="+",
        type=_count,
        default=[10_000, 100_000, 1_000_000],
        metavar="N",
        help="numbers of variables (default: 10000 100000 1000000)",
    )
    _add_time_limit(scaling, default=60)


def _add_time_limit(command: ArgumentParser, default: float) -> None:
    command.add_argument(
        "-t",
        "--time-limit",
        type=_seconds,
        default=default,
        metavar="SECONDS",
        help="for each run (default: %(default)s)",
    )


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise ArgumentTypeError(f"expected a positive integer, got {text!r}")
    return int(text)


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds < math.inf:
        raise ArgumentTypeError(f"expected a positive number of seconds, got {text!r}")
    return seconds
