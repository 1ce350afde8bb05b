"""Requests just past each limit, and jobs at ten times their usual size. For Linux.

    python -m benchmarks.limits

Each runs in a process of its own, with 20 s and 1.5 GB more than it had, and leaves nothing stored.
It fails if a refusal does not name its limit.
"""

import multiprocessing
import resource
import signal
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from tabulate import tabulate

from benchmarks.scratch_home import scratch_home

_SECONDS, _MEGABYTES = 20, 1500
Case = Callable[[], Callable[[], Any]]  # It gets ready, and returns the request.


def main() -> None:
    with scratch_home():
        from benchmarks.limit_cases import GROWING, PAST
        from benchmarks.limit_requests import get_ready

        get_ready()
        refusals = []
        for name, (words, case) in PAST.items():
            status, text, *cost = apart(case)
            is_named = status < 500 and words in text
            refusals.append([name, status, *cost, "yes" if is_named else f"NO: {text[:200]}"])
        print(tabulate(refusals, ["Just past", "Answer", "s", "MB", "Named"], floatfmt=".2f"))
        jobs = []
        for name, (usual, sized) in GROWING.items():
            small, large = (quickest(sized(times * usual)) for times in (1, 10))
            assert max(small[0], large[0]) < 300, (name, small, large)
            jobs.append([name, usual, small[2], large[2], small[3], large[3]])
        heads = ["Job", "Usual size", "s", "s at ten times", "MB", "MB at ten times"]
        print("", tabulate(jobs, heads, floatfmt=".2f"), sep="\n")
    sys.exit(any(row[-1] != "yes" for row in refusals))


def quickest(case: Case) -> tuple[int, str, float, int]:
    """Of three, since a shared machine's speed wanders by more than the growth that is sought."""
    return min((apart(case) for _ in range(3)), key=lambda one: one[2])


def apart(case: Case) -> tuple[int, str, float, int]:
    """The answer's status and text, its seconds, and the memory that it added."""
    from django.db import connection

    connection.close()
    ours, theirs = multiprocessing.Pipe()
    child = multiprocessing.get_context("fork").Process(target=lambda: theirs.send(capped(case)))
    child.start()
    child.join()
    return ours.recv() if ours.poll() else (599, f"It ended with {child.exitcode}.", _SECONDS, 0)


def capped(case: Case) -> tuple[int, str, float, int]:
    from django.db import transaction

    with transaction.atomic():
        request = case()
        Path("/proc/self/clear_refs").write_text("5")  # The peak starts again from here.
        most_bytes, before_mb = (_status_mb("VmSize") + _MEGABYTES) * 10**6, _status_mb("VmRSS")
        resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
        signal.alarm(_SECONDS)
        began_s = time.perf_counter()
        answer = request()
        pieces = answer.streaming_content if answer.streaming else [answer.content]
        text = "".join(piece[:2000].decode(errors="replace") for piece in pieces)[:2000]
        taken_s = time.perf_counter() - began_s
        transaction.set_rollback(True)
    return answer.status_code, text, taken_s, _status_mb("VmHWM") - before_mb


def _status_mb(name: str) -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(name)) // 1000


if __name__ == "__main__":
    main()
