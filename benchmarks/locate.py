"""The locator's speed and memory, alone or beside NonLinLoc.

    python -m benchmarks.locate [--nonlinloc FOLDER]

FOLDER holds NonLinLoc's Vel2Grid, Grid2Time and NLLoc. Times are CPU time on one core.
"""

import argparse
import resource
import sys
import time
import tracemalloc
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

import numpy as np

from benchmarks.nonlinloc import NonLinLoc, OctTree, Solution
from processing.seismology.geometry import hypocentral_km
from processing.seismology.location import LocatorSettings, Observation, locate, warm_up
from processing.seismology.search_volume import SearchVolume
from processing.seismology.travel_times import travel_times_for
from tests.support.simulated_picks import LAYERED, event_inside, network, picks_of

Events = Sequence[Sequence[Observation]]
Likelihood = Literal["l2", "edt"]

LIKELIHOODS: tuple[Likelihood, ...] = ("l2", "edt")
GRID_STEP_KM = 0.02
# The search that made the reference locations, and cheaper ones. The first of these is the one of
# NonLinLoc's own sample, and the one by which a reference location counts as stable.
REFERENCE = OctTree("40 40 24", 200_000, 20_000)
CHEAPER = [OctTree("10 10 4", count, 2000) for count in (20_000, 10_000, 5000, 2000, 1000)]


def ours(
    events: Events, volume: SearchVolume, likelihood: Likelihood
) -> tuple[list[Solution], float]:
    travel_times, settings = travel_times_for(LAYERED), LocatorSettings(likelihood, 0.0)
    start = time.process_time()
    found = [locate(event, travel_times, volume, settings) for event in events]
    each_s = (time.process_time() - start) / len(events)
    return [Solution(each.position, each.ellipsoid.semi_major_km) for each in found], each_s


def agreeing(found: Sequence[Solution], reference: Sequence[Solution]) -> str:
    """Those within a quarter of the reference's major semi-axis, with that axis within 20%."""
    count = sum(
        hypocentral_km(one.position, other.position) <= other.semi_major_km / 4
        and abs(one.semi_major_km / other.semi_major_km - 1) <= 0.2
        for one, other in zip(found, reference, strict=True)
    )
    return f"{count} of {len(reference)} agree"


def alone(events: Events, volume: SearchVolume) -> None:
    print(f"  first location, building tables: {ours(events[:1], volume, 'l2')[1] * 1000:.0f} ms")
    for likelihood in LIKELIHOODS:
        each_s = ours(events, volume, likelihood)[1]
        tracemalloc.start()
        ours(events[:1], volume, likelihood)
        peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(f"  {likelihood}: {each_s * 1000:.2f} ms, {peak_mb:.1f} MB of working memory")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(f"  process so far: {peak / (1e6 if sys.platform == 'darwin' else 1e3):.0f} MB at most")


def beside(binaries: Path, events: Events, volume: SearchVolume) -> None:
    with TemporaryDirectory() as folder:
        theirs = NonLinLoc(binaries, Path(folder), volume)
        sites = {pick.site: pick.sensor for event in events for pick in event}
        theirs.build_grids(LAYERED, sites, GRID_STEP_KM)
        for likelihood in LIKELIHOODS:
            reference = theirs.locate(events, likelihood, REFERENCE)[0]
            print(f"  {likelihood}: {agreeing(ours(events, volume, likelihood)[0], reference)}")
            for tree in CHEAPER:
                found, their_s = theirs.locate(events, likelihood, tree)
                our_s = ours(events, volume, likelihood)[1]
                print(
                    f"    NonLinLoc, {tree}: {agreeing(found, reference)}; {their_s * 1000:.1f} ms "
                    f"against {our_s * 1000:.2f} ms, {their_s / our_s:.1f} times"
                )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nonlinloc", type=Path, metavar="FOLDER")
    binaries = parser.parse_args().nonlinloc
    start = time.process_time()
    warm_up()
    print(f"warm-up: {time.process_time() - start:.1f} s")
    for sites, count in ((8, 40), (80, 3)):
        rng, sensors = np.random.default_rng(sites), network(sites)
        events = [picks_of(event_inside(rng), sensors, rng=rng) for _ in range(count)]
        volume = SearchVolume.around(sensors)
        print(f"{2 * sites} picks, {count} events")
        alone(events, volume)
        if binaries:
            beside(binaries, events, volume)


if __name__ == "__main__":
    main()
