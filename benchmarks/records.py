"""The ground-motion API over a million records: a page's time, and a whole CSV's memory.

    python -m benchmarks.records [--records N]

The baseline is the same request when there are only a thousand. Each request is timed by the
clock, and by this process's share of a core, which leaves out a database server's work.
"""

import argparse
import os
import resource
import time
from datetime import UTC, datetime, timedelta
from statistics import median
from typing import Any

from benchmarks.scratch_home import scratch_home

_FIRST = datetime(2025, 1, 1, tzinfo=UTC)
_ROUTE = "/api/v1/ground-motion/"
_USUAL = {"verdict": "complied", "standing": "final", "kind": "blast", "ppv_vector_mm_s": 1}
# One record in 20,000, so that no page can be filled from the newest few.
_RARE = {"verdict": "exceeded", "standing": "lower-bound", "kind": "other", "ppv_vector_mm_s": 12}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=1_000_000)
    count = parser.parse_args().records
    with scratch_home():
        from demo.networks import create_district
        from processing.vibration.cursors import cursor_at
        from tests.support.people import client_of, member

        network = create_district()
        viewer = client_of(member(network, "viewer"))
        regulator = client_of(member(network, "regulator", list(network.sites.all()[:2])))
        requests = {
            "The first page": (viewer, ""),
            "A page of long ago": (viewer, "?end=2025-01-01T02:00Z"),
            "One site's": (viewer, "?site=XX.SCH"),
            "A rare verdict": (viewer, "?verdict=exceeded"),
            "A rare standing": (viewer, "?standing=lower-bound"),
            "A rare kind": (viewer, "?kind=other"),
            "A rare size": (viewer, "?min_ppv_vector_mm_s=10"),
            "The same, before a date": (viewer, "?min_ppv_vector_mm_s=10&end=2025-03-01T00:00Z"),
            "A common size": (viewer, "?min_ppv_vector_mm_s=0.5"),
            "The withdrawn": (viewer, "?is_withdrawn=true"),
            "A regulator's two sites": (regulator, ""),
            "Their large ones": (regulator, "?min_ppv_vector_mm_s=10"),
            "Their exceedances": (regulator, "?verdict=exceeded"),
        }
        for first, last in ((0, 1000), (1000, count)):
            _add(network, first, last)
            requests["Their feed"] = regulator, f"changes/?cursor={cursor_at(network, 500)}"
            print(f"With {last:,} records, at a load of {os.getloadavg()[0]:.1f}: clock, core")
            for name, (client, query) in requests.items():
                times = zip(*(_time_ms(client, query) for _ in range(9)), strict=True)
                print(f"  {name:26}", *(f"{median(one):5.0f} ms" for one in times))
        before_mb, start_s = _peak_mb(), time.process_time()
        reply = viewer.get(_ROUTE + "?format=csv", headers={"Host": "localhost"})
        size = sum(map(len, reply.streaming_content))
        print(f"CSV of {size / 1e6:.0f} MB in {time.process_time() - start_s:.0f} s of one core")
        print(f"Peak memory went from {before_mb:.0f} to {_peak_mb():.0f} MB")


def _time_ms(client: Any, query: str) -> tuple[float, float]:
    clock_s, core_s = time.perf_counter(), time.process_time()
    if client.get(_ROUTE + query, headers={"Host": "localhost"}).status_code != 200:
        raise SystemExit(f"{query} was refused.")
    return 1000 * (time.perf_counter() - clock_s), 1000 * (time.process_time() - core_s)


def _peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000


def _add(network: Any, first: int, last: int) -> None:
    """Copies of one record and of its version, each minute at every site."""
    from django.db import connection, transaction

    from processing.vibration.models import Feed, Record
    from tests.support.records import add_record

    sites = list(network.sites.values_list("pk", flat=True))
    record = Record.objects.order_by("pk").first() or add_record(network.sites.first(), _FIRST, 1)
    version, stored = record.revisions.all()[0], connection.ops.adapt_datetimefield_value
    for start in range(first, last, 5000):
        numbers = range(start, min(start + 5000, last))
        records = [
            {
                "public_id": f"r{n:09}",
                "site_id": sites[n % len(sites)],
                "time": stored(_FIRST + timedelta(minutes=n // len(sites))),
                **(_USUAL if n % 20_000 else _RARE),
            }
            for n in numbers
        ]
        with transaction.atomic():
            _copy(record, records)
            _copy(version, [{"number": n + 2, "site_id": sites[n % len(sites)]} for n in numbers])
    Feed.objects.update(count=last + 1)


def _copy(row: Any, copies: list[dict[str, Any]]) -> None:
    """Each copy has the columns in which it differs."""
    from django.db import connection

    own, table = list(copies[0]), row._meta.db_table
    same = ", ".join(f.column for f in row._meta.fields if f.column not in ("id", *own))
    with connection.cursor() as cursor:
        cursor.executemany(
            f"INSERT INTO {table} ({', '.join(own)}, {same}) "
            f"SELECT {'%s, ' * len(own)}{same} FROM {table} WHERE id = {row.pk}",
            [list(one.values()) for one in copies],
        )


if __name__ == "__main__":
    main()
