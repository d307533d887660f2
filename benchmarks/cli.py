"""The subcommands."""

import os
import shutil
import signal
import sys
import time
from argparse import Namespace
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event

from benchmarks.arguments import build_parser
from benchmarks.cactus import cactus
from benchmarks.celar import compare
from benchmarks.errors import UsageError
from benchmarks.gaps import build_gap_report
from benchmarks.instances import Instance, ListedInstance, read_list, select
from benchmarks.official import read_official
from benchmarks.optima import read_optima
from benchmarks.progress import Progress
from benchmarks.proofs import REFUSED, certify, proof_report
from benchmarks.records import narrow, read_records, restate
from benchmarks.report import Report, build_report, require_label
from benchmarks.results import Result, Settings, load, to_json
from benchmarks.runner import Run, plan, run_all
from benchmarks.scaling import measure, scaling_table
from benchmarks.solvers import Solver, parse_solvers, prepare, snapshot
from benchmarks.specialists import Specialists
from benchmarks.studies import STUDIES
from benchmarks.studies.dzn import write_instances
from benchmarks.studies.study import Contender
from benchmarks.studies.summary import disagreements, summary
from benchmarks.studies.trials import run_study


def main(argv: Sequence[str]) -> int:
    arguments = build_parser().parse_args(argv)
    # The solvers are in sessions of their own, so they stop only if we unwind and stop them.
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, signal.default_int_handler)
    try:
        commands = {
            "run": _run,
            "optima": _optima,
            "gaps": _gaps,
            "report": _report,
            "scaling": _scaling,
            "study": _study,
            "instances": _instances,
            "celar": _celar,
            "proofs": _proofs,
        }
        return commands[arguments.command](arguments)
    except (UsageError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 130


def _run(arguments: Namespace) -> int:
    instances = select(read_list(arguments.instances), arguments.suite, arguments.problems)
    official = arguments.official and read_official(arguments.instances, arguments.official)
    return _compare_solvers(instances, arguments, official)


def _optima(arguments: Namespace) -> int:
    return _compare_solvers(read_optima(arguments.table, arguments.folders), arguments)


def _compare_solvers(
    instances: Sequence[ListedInstance],
    arguments: Namespace,
    official: dict[Instance, Result] | None = None,
) -> int:
    solvers = parse_solvers(arguments.solvers)
    labels = [solver.label for solver in solvers]
    require_label(arguments.runnable_by, labels)
    settings = Settings(
        arguments.time_limit, arguments.free, arguments.std, arguments.seed, arguments.simulate
    )
    results = _run_solvers(instances, solvers, settings, arguments)
    return _show(build_report(results, arguments.runnable_by, labels, official))


def _gaps(arguments: Namespace) -> int:
    instances = narrow(read_records(arguments.lists), arguments.problems)
    if arguments.restated:
        instances = restate(instances)
    solvers = parse_solvers(arguments.solvers)
    labels = [solver.label for solver in solvers]
    peers = [Specialists.at(arguments.specialists)] if arguments.specialists else []
    if peers and Specialists.label in labels:
        raise UsageError(f"two solvers are called {Specialists.label}: use LABEL=SOLVER")
    limit = arguments.time_limit
    settings = Settings(
        limit,
        arguments.free,
        arguments.std,
        arguments.seed,
        checkpoints=tuple(sorted({each for each in arguments.checkpoints if each < limit})),
        is_restated=arguments.restated,
    )
    results = _run_solvers(instances, solvers, settings, arguments, peers)
    return _show(build_gap_report(results, labels + [peer.label for peer in peers]))


def _run_solvers(
    instances: Sequence[ListedInstance],
    solvers: Sequence[Solver],
    settings: Settings,
    arguments: Namespace,
    peers: Sequence[Specialists] = (),
) -> list[Result]:
    if shutil.which("minizinc") is None:
        raise UsageError("minizinc is not on PATH")
    path = arguments.output or _new_results_path()
    with TemporaryDirectory(prefix="lazuli-benchmark-") as folder:
        solvers = [prepare(each, Path(folder, str(index))) for index, each in enumerate(solvers)]
        return _run_and_save(plan(instances, [*solvers, *peers]), settings, arguments.jobs, path)


def _new_results_path() -> Path:
    name = f"{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}.jsonl"
    return Path(__file__).parent / "results" / name


def _run_and_save(runs: Sequence[Run], settings: Settings, jobs: int, path: Path) -> list[Result]:
    results: list[Result] = []
    path.parent.mkdir(parents=True, exist_ok=True)
    print(f"Saving results to {path}", file=sys.stderr)
    with (
        path.open("w", encoding="utf-8") as file,
        closing(Progress(len(runs), sys.stderr)) as progress,
    ):

        def record(result: Result) -> None:
            results.append(result)
            print(to_json(result), file=file, flush=True)
            progress.advance(result)

        run_all(runs, settings, jobs, record)
    return results


def _report(arguments: Namespace) -> int:
    results = load(arguments.files)
    if arguments.official and not arguments.list:
        raise UsageError("--official needs --list")
    official = arguments.official and read_official(arguments.list, arguments.official)
    if not arguments.gaps:
        report = build_report(results, arguments.runnable_by, official=official)
    elif arguments.official or arguments.runnable_by:
        raise UsageError("--gaps takes neither --official nor --runnable-by")
    else:
        report = build_gap_report(results)
    if arguments.cactus:
        arguments.cactus.write_text(cactus(results), encoding="utf-8")
    return _show(report)


def _show(report: Report) -> int:
    print(report.text)
    return int(report.has_contradictions)


def _scaling(arguments: Namespace) -> int:
    measurements = []
    with TemporaryDirectory(prefix="lazuli-scaling-") as folder:
        binary = snapshot(arguments.binary, Path(folder))
        for variables in arguments.sizes:
            print(f"Solving a chain of {variables:,} variables", file=sys.stderr)
            measurements.append(measure(binary, variables, arguments.time_limit, Path(folder)))
    print(scaling_table(measurements))
    return int(any(measured.failure for measured in measurements))


@contextmanager
def _registered(binary: Path) -> Iterator[Solver]:
    with TemporaryDirectory(prefix="lazuli-study-") as folder:
        yield prepare(Solver("lazuli", str(binary.absolute()), ()), Path(folder, "build"))


def _celar(arguments: Namespace) -> int:
    with _registered(arguments.binary) as build:
        text, has_disagreements = compare(build.target, arguments.instances, arguments.time_limit)
    print(text)
    return int(has_disagreements)


def _proofs(arguments: Namespace) -> int:
    instances = select(read_list(arguments.instances), arguments.suite, arguments.problems)
    if shutil.which("veripb") is None:
        raise UsageError("veripb is not on PATH")
    limits, cancelled = (arguments.closing, arguments.time_limit), Event()
    with _registered(arguments.binary) as build, ThreadPoolExecutor(arguments.jobs) as pool:
        try:
            trials = pool.map(lambda each: certify(each, build, limits, cancelled), instances)
            closed = [trial for trial in trials if trial]
        finally:
            cancelled.set()
    print(proof_report(closed))
    return int(any(trial.outcome == REFUSED for trial in closed))


def _instances(arguments: Namespace) -> int:
    for name in arguments.names:
        for model, data in write_instances(STUDIES[name], arguments.folder):
            print(model, data, sep="\t")
    return 0


def _study(arguments: Namespace) -> int:
    has_disagreements = False
    with ExitStack() as builds:
        build, rivals = builds.enter_context(_registered(arguments.binary)), []
        if arguments.against:
            other = builds.enter_context(_registered(arguments.against))
            rivals.append(Contender("other build", peer=other.target))
        for name in arguments.names:
            study = replace(STUDIES[name], contenders=[*STUDIES[name].contenders, *rivals])
            print(f"Running the study {study.name}", file=sys.stderr)
            trials = run_study(study, build, arguments.time_limit, arguments.jobs)
            print(summary(study, trials), end="\n\n", flush=True)
            has_disagreements |= bool(disagreements(trials))
    return int(has_disagreements)
