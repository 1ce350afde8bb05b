"""Calibrating 50 sites on 20,000 events, from the database to a stored version.

    python -m benchmarks.calibration [--events N] [--share SHARE]

The baseline is one plain least-squares solve of the same readings by SciPy's LSQR, with no
database, no weighting of wild readings and no errors.
"""

import argparse
import time
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsqr

from benchmarks.scratch_home import scratch_home

SITES = 50


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=20_000)
    parser.add_argument("--share", type=float, default=0.5, help="of the sites that see each")
    given = parser.parse_args()
    rng = np.random.default_rng(0)
    truth = rng.normal(0, 0.3, SITES)
    events, sites = (rng.random((given.events, SITES)) < given.share).nonzero()
    readings = rng.exponential(0.5, given.events)[events] - truth[sites]
    readings += rng.normal(0, 0.15, len(sites))
    with scratch_home():
        from processing.events.richter.internal import calibrate_sites
        from rsn.accounts.models import User

        network = _stored(events, sites, readings)
        author, start_s = User.objects.create(email="a@example.org"), time.process_time()
        made = calibrate_sites(network, author)
        took_s = time.process_time() - start_s
    found = np.array([value for _, value in sorted(made.corrections.items())])
    print(f"{len(sites):,} readings: {took_s:.1f} s of one core")
    print(f"RMS error of the corrections: {np.std(found - truth):.4f}")
    start_s = time.process_time()
    rows, ones = np.arange(len(sites)), np.ones(len(sites))
    lsqr(sparse.hstack([sparse.csr_array((ones, (rows, n))) for n in (events, sites)]), readings)
    print(f"Baseline: {time.process_time() - start_s:.1f} s")


def _stored(events: Any, sites: Any, readings: Any) -> Any:
    """With one amplitude that all readings name: a calibration reads none."""
    from django.db import connection, transaction

    from processing.events.models import Amplitude
    from stations.networks import ensure_network
    from tests.support.rated_events import add_bulk, displacement_mm

    network, first = ensure_network("large"), datetime(2025, 1, 1, tzinfo=UTC)
    at = {"latitude": -30, "longitude": 121, "elevation_m": 0}
    ids = [network.own_sites.create(code=f"XX.S{n:02}", **at).pk for n in range(SITES)]
    count = events.max() + 1
    made = add_bulk(
        network, [first + timedelta(minutes=n) for n in range(count)], np.zeros((count, 4))
    )
    one = made[0]
    amplitude = Amplitude.objects.create(
        event=one, origin=one.preferred_origin, site_id=ids[0], hypocentral_km=1
    )
    km = np.random.default_rng(1).uniform(1, 20, len(sites))
    magnitudes = np.array([event.preferred_magnitude_id for event in made])[events]
    columns = magnitudes, np.array(ids)[sites], km, displacement_mm(readings, km)
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.executemany(
            "INSERT INTO events_sitemagnitude (magnitude_id, site_id, hypocentral_km, pd_mm, "
            "amplitude_id, value, correction, stream, is_sound, is_used, note) "
            f"VALUES (%s, %s, %s, %s, {amplitude.pk}, 1, 0, 'XX.S00..EPN', true, true, '')",
            list(zip(*(column.tolist() for column in columns), strict=True)),
        )
    return network


if __name__ == "__main__":
    main()
