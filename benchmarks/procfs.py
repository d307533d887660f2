"""What Linux tells about a process. It may end at any moment, so nothing here raises."""

import re
from pathlib import Path

_PEAK_RESIDENT = re.compile(rb"VmHWM:\s*(\d+) kB")


def descendants(pid: int) -> list[int]:
    children = [int(child) for child in _read(f"/proc/{pid}/task/{pid}/children").split()]
    return children + [descendant for child in children for descendant in descendants(child)]


def command_line(pid: int) -> bytes:
    return _read(f"/proc/{pid}/cmdline")


def peak_bytes(pid: int) -> int:
    """The highest resident size since the process's last exec, or 0 if it is gone."""
    found = _PEAK_RESIDENT.search(_read(f"/proc/{pid}/status"))
    return int(found[1]) * 1024 if found else 0


def _read(path: str) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError:
        return b""
