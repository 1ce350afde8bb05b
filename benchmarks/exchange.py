"""Importing a large catalogue and exporting it: python -m benchmarks.exchange."""

import argparse
import resource
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

import numpy as np

from benchmarks.scratch_home import scratch_home

BASELINE_EVENTS = 3000


@contextmanager
def timed(what: str) -> Iterator[None]:
    start_s = time.process_time()
    yield
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    print(f"{what}: {time.process_time() - start_s:.1f} s of CPU; peak so far {peak_mb:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=100_000)
    count = parser.parse_args().events
    rows = np.random.default_rng(0).normal(
        [-30.42, 121.08, 1, 0], [0.01, 0.01, 0.2, 0.5], (count, 4)
    )
    times = [
        datetime(2010, 1, 1, tzinfo=UTC) + timedelta(seconds=1000.37 * n) for n in range(count)
    ]
    lines = (
        f"e{n},{at.isoformat()},{y:.6f},{x:.6f},{depth:.3f},{size:.2f}"
        for n, (at, (y, x, depth, size)) in enumerate(zip(times, rows.tolist(), strict=True))
    )
    table = "\n".join(["id,time,latitude,longitude,depth_km,ML", *lines]).encode()
    with scratch_home():
        _measure(table)
        from stations.networks import ensure_network
        from tests.support.rated_events import add_bulk

        with timed(f"Baseline: bulk_create of {BASELINE_EVENTS:,}"):
            add_bulk(ensure_network("baseline"), times[:BASELINE_EVENTS], rows[:BASELINE_EVENTS])


def _measure(table: bytes) -> None:
    from django.db import transaction

    from processing.events.catalogue_files import read_in_detail
    from processing.events.exchange.columns import Export
    from processing.events.exchange.formats import FORMATS
    from processing.events.exchange.planning import Choices, plan_import
    from processing.events.exchange.storing import store
    from rsn.tables import TableOptions
    from stations.geography.grids import from_epsg
    from stations.networks import ensure_network

    network = ensure_network("large")
    with timed("Reading the table"):
        listed, _ = read_in_detail(table, "past.csv", TableOptions())
    with timed("Planning and storing"), transaction.atomic():
        store(network, plan_import(network, listed, Choices("past")), None)
    with timed("Finding that every row is a lookalike"):
        plan = plan_import(network, listed, Choices("again"))
    assert plan.left_out_count == len(listed)
    for name, form in FORMATS.items():
        with timed(f"Export as {name}"):
            parts = form.write(Export(network.events.catalogue(), from_epsg(28351)))
            print(f"{sum(map(len, parts)) / 1e6:.0f} MB.", end=" ")


if __name__ == "__main__":
    main()
