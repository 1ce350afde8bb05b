"""The ground-motion API over a million records: a page's time, and a whole CSV's memory.

    python -m benchmarks.records [--records N]

The baseline is the same request when there are only a thousand.
"""

import argparse
import resource
import time
from datetime import UTC, datetime, timedelta
from statistics import median
from typing import Any

from benchmarks.scratch_home import scratch_home

_FIRST = datetime(2025, 1, 1, tzinfo=UTC)
_ROUTE = "/api/v1/ground-motion/"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=1_000_000)
    count = parser.parse_args().records
    with scratch_home():
        from demo.networks import create_district
        from tests.support.people import client_of, member

        network = create_district()
        viewer = client_of(member(network, "viewer"))
        regulator = client_of(member(network, "regulator", list(network.sites.all()[:2])))
        requests = {
            "The first page": (viewer, ""),
            "A page of long ago": (viewer, "?end=2025-01-01T02:00Z"),
            "One site's": (viewer, "?site=XX.SCH"),
            "Exceedances, which are rare": (viewer, "?verdict=exceeded"),
            "A regulator's two sites": (regulator, ""),
        }
        for first, last in ((0, 1000), (1000, count)):
            _add(network, first, last)
            print(f"With {last:,} records")
            for name, (client, query) in requests.items():
                print(f"  {name:30} {median(_time_ms(client, query) for _ in range(9)):5.0f} ms")
        before_mb, start_s = _peak_mb(), time.process_time()
        reply = viewer.get(_ROUTE + "?format=csv", headers={"Host": "localhost"})
        size = sum(map(len, reply.streaming_content))
        print(f"CSV of {size / 1e6:.0f} MB in {time.process_time() - start_s:.0f} s of one core")
        print(f"Peak memory went from {before_mb:.0f} to {_peak_mb():.0f} MB")


def _time_ms(client: Any, query: str) -> float:
    start_s = time.process_time()
    if client.get(_ROUTE + query, headers={"Host": "localhost"}).status_code != 200:
        raise SystemExit(f"{query} was refused.")
    return 1000 * (time.process_time() - start_s)


def _peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000


def _add(network: Any, first: int, last: int) -> None:
    """Copies of one record, each minute at every site."""
    from django.db import connection, transaction

    from processing.vibration.models import Record
    from tests.support.records import add_record

    sites = list(network.sites.values_list("pk", flat=True))
    model = Record.objects.first() or add_record(network.sites.first(), _FIRST, 1)
    own = ["public_id", "site_id", "time", "verdict"]
    same = ", ".join(str(f.column) for f in Record._meta.fields if f.column not in ("id", *own))
    statement = (
        f"INSERT INTO vibration_record ({', '.join(own)}, {same}) "
        f"SELECT %s, %s, %s, %s, {same} FROM vibration_record WHERE id = {model.pk}"
    )
    for start in range(first, last, 5000):
        rows = [
            (
                f"r{n:09}",
                sites[n % len(sites)],
                connection.ops.adapt_datetimefield_value(
                    _FIRST + timedelta(minutes=n // len(sites))
                ),
                "complied" if n % 5000 else "exceeded",
            )
            for n in range(start, min(start + 5000, last))
        ]
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.executemany(statement, rows)


if __name__ == "__main__":
    main()
