"""Runs a command under a deadline, watching its memory and leaving no process behind."""

import os
import select
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from threading import Event

from benchmarks import procfs

_SAMPLE_SECONDS = 0.005
_TERMINATE_SECONDS = 1.0
_CHUNK_BYTES = 1 << 16
_STDERR_BYTES = 1 << 20


@dataclass(frozen=True)
class Outcome:
    exit_code: int
    seconds: float
    killed: bool
    stderr: str
    own_peak_bytes: int | None
    child_peak_bytes: int | None


def supervise(
    command: Sequence[str],
    deadline: float,
    on_output: Callable[[bytes, float], None],
    cancelled: Event | None = None,
) -> Outcome:
    """Passes standard output to `on_output`, with its time, for at most `deadline` seconds."""
    with tempfile.TemporaryFile() as stderr, tempfile.TemporaryDirectory() as scratch:
        start = time.monotonic()
        with subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=stderr,
            # A killed MiniZinc cannot remove its FlatZinc file.
            env={**os.environ, "TMPDIR": scratch},
            start_new_session=True,
        ) as process:
            assert process.stdout is not None
            family = _Family(process)
            finished = False
            try:
                while time.monotonic() - start < deadline:
                    if cancelled and cancelled.is_set():
                        break
                    family.sample()
                    exited = process.poll() is not None
                    readable = select.select([process.stdout], [], [], _SAMPLE_SECONDS)[0]
                    chunk = os.read(process.stdout.fileno(), _CHUNK_BYTES) if readable else b""
                    if chunk:
                        on_output(chunk, time.monotonic() - start)
                    elif exited:
                        finished = True
                        break
                    elif readable:
                        # The output has ended, so `select` no longer paces the loop.
                        time.sleep(_SAMPLE_SECONDS / 5)
                seconds = time.monotonic() - start
            finally:
                family.stop()
        stderr.seek(max(0, stderr.seek(0, os.SEEK_END) - _STDERR_BYTES))
        return Outcome(
            exit_code=process.returncode,
            seconds=seconds,
            killed=not finished,
            stderr=stderr.read().decode(errors="replace"),
            own_peak_bytes=family.own_peak_bytes or None,
            child_peak_bytes=family.child_peak_bytes or None,
        )


class _Family:
    """A session leader and its descendants.

    Memory is sampled because the kernel's resource usage would mix the compiler's peak with the
    solver's. Each sample is a high-water mark, so only the last interval's growth can be missed.
    """

    def __init__(self, leader: subprocess.Popen[bytes]) -> None:
        self.own_peak_bytes = 0
        self.child_peak_bytes = 0
        self._leader = leader
        self._descendants: set[int] = set()
        self._next_sample = 0.0

    def sample(self) -> None:
        now = time.monotonic()
        if now < self._next_sample or self._leader.returncode is not None:
            return
        self._next_sample = now + _SAMPLE_SECONDS
        leader = self._leader.pid
        self.own_peak_bytes = max(self.own_peak_bytes, procfs.peak_bytes(leader))
        for pid in procfs.descendants(leader):
            self._descendants.add(pid)
            # Between fork and exec, a child still shows its parent's memory.
            if procfs.command_line(pid) not in (b"", procfs.command_line(leader)):
                self.child_peak_bytes = max(self.child_peak_bytes, procfs.peak_bytes(pid))

    def stop(self) -> None:
        if self._leader.poll() is None:
            self._signal_groups(signal.SIGTERM)
            with suppress(subprocess.TimeoutExpired):
                self._leader.wait(_TERMINATE_SECONDS)
        self._signal_groups(signal.SIGKILL)

    def _signal_groups(self, number: signal.Signals) -> None:
        # MiniZinc gives the solver a process group of its own, so one `killpg` is not enough.
        leader = self._leader.pid
        if self._leader.returncode is None:
            self._descendants.update(procfs.descendants(leader))
            os.killpg(leader, number)
        for pid in self._descendants:
            with suppress(ProcessLookupError):
                # The session tells our process from a stranger that has reused its id.
                if os.getsid(pid) == leader:
                    os.killpg(os.getpgid(pid), number)
