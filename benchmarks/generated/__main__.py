"""Writes the instances, and a list of them for `gaps`."""

import argparse
from pathlib import Path

from benchmarks.generated.instances import write_all

parser = argparse.ArgumentParser(prog="python3 -m benchmarks.generated", description=__doc__)
parser.add_argument("classics", type=Path, help="the folder that has CLASS/model.mzn")
parser.add_argument("folder", type=Path, help="where to write")
arguments = parser.parse_args()
print(write_all(arguments.classics.resolve(), arguments.folder))
