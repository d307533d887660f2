"""Runs the models and commands of the README and the user pages, and follows every page's links."""

import argparse
import os
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.manual.links import broken_links
from scripts.manual.pages import Version, blocks
from scripts.manual.reader import BUILD, PROJECT, MismatchError, Reader, Tools

# Their commands are benchmarks, or the tests themselves.
DEVELOPERS_PAGES = ("architecture", "benchmark", "testing")


def check(page: Path, tools: Tools) -> Iterator[tuple[str, str]]:
    """For the links and for each block: `passed`, `failed` or `skipped`, and a note."""
    broken = ", ".join(broken_links(page))
    yield ("failed", f"{page.name}: {broken}") if broken else ("passed", "")
    if page.name.startswith(DEVELOPERS_PAGES) or page.parent.name in DEVELOPERS_PAGES:
        return
    shown = blocks(page.read_text(encoding="utf-8"))
    with TemporaryDirectory() as folder:
        reader = Reader(tools, Path(folder))
        for index, block in enumerate(shown):
            place = f"{page.name}:{block.line}"
            if reason := tools.reason_to_skip(block):
                yield "skipped", f"{place}: {reason}"
            elif block.language or block.is_transcript or block.file_name:
                try:
                    reader.follow(block, shown[index + 1 :])
                    yield "passed", ""
                except MismatchError as error:
                    yield "failed", f"{place}: {error}"


def minizinc_version() -> Version:
    text = subprocess.check_output(["minizinc", "--version"], text=True)
    major, minor = re.findall(r"version (\d+)\.(\d+)", text)[0]
    return int(major), int(minor)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python3 -m scripts.manual", description=__doc__)
    parser.add_argument("pages", nargs="*", type=Path, help="the default is all")
    parser.add_argument("--binary", type=Path, default=BUILD / "fzn-lazuli")
    parser.add_argument("--python", type=Path, help="an interpreter with the clients' packages")
    arguments = parser.parse_args()
    python = arguments.python and arguments.python.absolute()
    tools = Tools(arguments.binary.absolute(), python, minizinc_version())
    pages = arguments.pages or [PROJECT / "README.md", *sorted(PROJECT.glob("docs/**/*.md"))]

    counts: Counter[str] = Counter()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for outcomes in pool.map(lambda page: list(check(page, tools)), pages):
            for outcome, note in outcomes:
                counts[outcome] += 1
                if note:
                    print(outcome, note)
    print(", ".join(f"{counts[it]} {it}" for it in ("passed", "failed", "skipped")))
    return 1 if counts["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
