"""Source parameters: their accuracy on simulated records, and their speed beside SourceSpec.

    python -m benchmarks.source [--accuracy] [--sourcespec PROGRAM]

PROGRAM is SourceSpec's source_spec. Times are CPU time on one core, the median of several runs.
The real event is the one of 16 sites in the Corinth recordings, found by RSN_REFERENCE_DATA.
"""

import argparse
import os
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median
from subprocess import DEVNULL, Popen
from tempfile import TemporaryDirectory

import django
import numpy as np

from benchmarks import sourcespec
from processing.seismology.source.event import measure_source
from processing.seismology.source.settings import SourceSettings
from processing.seismology.source.sites import SiteRecord
from tests.support.reference import PROJECT
from tests.support.simulated_sources import ROCK, Tremor, network_records, underground_sensors
from tests.support.source_trials import NETWORKS, network_q, single_records

EVENT = "crl20100120"
SETTINGS = SourceSettings(density_kg_m3=2700, vs_km_s=3.36, free_surface=2)
OPTIONS = ["--density", "2700", "--vs", "3.36", "--free-surface", "2"]


def accuracy() -> None:
    print("wave  κf0     S/N  ripple  median error: M0 f0 t*   held: M0 f0 t*   bounds  refused")
    ranges = (0.05, 1), (1, 3)
    cases = [(phase, reach, 100, 0.0) for phase in "SP" for reach in ranges]
    cases += [("S", reach, 100, 0.25) for reach in ranges] + [("S", (0.05, 3), 30, 0.0)]
    for phase, (least, most), snr, ripple in cases:
        found = single_records(least, most, 150, phase, seed=1, snr=snr, ripple=ripple)
        shares = [*found.median_errors, *found.coverage, found.bound_share, found.refused_share]
        print(f"{phase:5} {least:g}-{most:<4g} {snr:4} {ripple:5}", *(f"{x:7.1%}" for x in shares))
    for q in NETWORKS:
        for phase, fit in network_q(q, events=5, seed=1)[0].items():
            print(f"Q of {q}, from {phase}:", fit and fit.q)


def cpu_s(work: Callable[[], object]) -> float:
    times_s = []
    for _ in range(8):
        start = time.process_time()
        work()
        times_s.append(time.process_time() - start)
    return median(times_s[1:])


def in_process(folder: Path) -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "rsn.settings"
    django.setup()
    from processing.events.recording_folders import read_folder
    from rsn.tables import TableOptions

    [event] = read_folder(folder, TableOptions(), [])
    real = [SiteRecord(site.recording, site.burial_m, site.arrivals_ns) for site in event.sites]
    real_s = cpu_s(lambda: measure_source(event.position, real, event.model, SETTINGS))
    print(f"Traces to results, {len(real)} real sites at 100 to 250 Hz: {real_s:.3f} s")
    tremor, rng = Tremor(), np.random.default_rng(0)
    made = network_records(tremor, underground_sensors(16, 0.4, 2, rng), 200, rng, snr_of="P")
    made_s = cpu_s(lambda: measure_source(tremor.position, made, ROCK))
    print(f"Traces to results, 16 simulated sites at 2,000 Hz: {made_s:.3f} s")


def whole_process(name: str, command: Sequence[str | Path], folder: Path) -> None:
    runs = []
    for _ in range(3):
        with Popen(command, cwd=folder, stdout=DEVNULL, stderr=DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"{name} failed.")
        runs.append(usage.ru_utime + usage.ru_stime)
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"{name}, as a whole process: {median(runs):.1f} s, {megabytes:.0f} MB")


def one_event(recordings: Path, folder: Path) -> None:
    (folder / "waveforms").mkdir()
    for name in ("stations.xml", "model.csv", f"waveforms/{EVENT}.mseed"):
        (folder / name).symlink_to((recordings / name).resolve())
    for name in ("events.csv", "picks.csv"):
        header, *rows = (recordings / name).read_text().splitlines()
        (folder / name).write_text("\n".join([header, *(r for r in rows if r.startswith(EVENT))]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--accuracy", action="store_true", help="in place of speed")
    parser.add_argument("--sourcespec", type=Path, metavar="PROGRAM")
    options = parser.parse_args()
    if options.accuracy:
        return accuracy()
    data = Path(os.environ.get("RSN_REFERENCE_DATA", PROJECT.parent / "shared" / "data"))
    if not (recordings := data / "recordings" / "corinth").exists():
        sys.exit(f"No reference data at {recordings}: set RSN_REFERENCE_DATA to its folder.")
    with TemporaryDirectory(prefix="rsn-benchmark-") as name:
        one_event(recordings, folder := Path(name))
        ours = [sys.executable, "-m", "rsn", "analyse", "source", ".", *OPTIONS]
        whole_process("rsn analyse source", ours, folder)
        if options.sourcespec:
            arguments = sourcespec.prepare(folder)
            whole_process("SourceSpec", [options.sourcespec.absolute(), *arguments], folder)
            print(sourcespec.findings(folder))
        return in_process(folder)


if __name__ == "__main__":
    main()
