"""Coverage-guided fuzzing of the parsers that are ours, for a bounded time. It needs atheris.

    python -m benchmarks.fuzz SECONDS [PARSER…]

Input that crashes a parser, or takes it 5 s or 2 GB, is printed and kept in a temporary folder.
Add each to tests/rsn/test_parsers.py.
"""

import multiprocessing
import os
import sys
import tempfile
from pathlib import Path

import atheris
import django


def main() -> None:
    seconds, names = int(sys.argv[1]), sys.argv[2:]
    folder = Path(tempfile.mkdtemp(prefix="rsn-fuzz-"))
    os.environ.update(DJANGO_SETTINGS_MODULE="rsn.settings", RSN_HOME=str(folder))
    with atheris.instrument_imports(include=["rsn", "rsn_agent", "stations", "processing.events"]):
        django.setup()
        from tests.support.parsers import PARSERS
    for name in names or PARSERS:
        child = multiprocessing.get_context("fork").Process(
            target=fuzz, args=(name, seconds, folder / name)
        )
        child.start()
        child.join()
        log = (folder / name / "log").read_text(errors="replace")
        print(name, log[-3000:] if child.exitcode else log.splitlines()[-1], flush=True)


def fuzz(name: str, seconds: int, folder: Path) -> None:
    from tests.support.parsers import PARSERS

    (folder / "corpus").mkdir(parents=True)
    for number, seed in enumerate(PARSERS[name].seeds):
        (folder / "corpus" / str(number)).write_bytes(seed)
    log = os.open(folder / "log", os.O_WRONLY | os.O_CREAT)
    os.dup2(log, 1), os.dup2(log, 2)
    limits = [f"-max_total_time={seconds}", "-timeout=5", "-rss_limit_mb=2000", "-max_len=2000"]
    places = [f"-artifact_prefix={folder}/", str(folder / "corpus")]
    atheris.Setup([name, *limits, *places], PARSERS[name].attempt)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
