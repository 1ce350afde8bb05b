"""How soon an event is solved, on a real server fed by the demo's agents at 10 s uploads.

    python -m benchmarks.latency [--events N]

Events come a minute apart, in real time.
"""

import argparse
import math
import time
from dataclasses import astuple

from benchmarks.scratch_home import scratch_home

UPLOAD_EVERY_S = 10


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=5)
    count = parser.parse_args().events
    with scratch_home() as home:
        from demo import district
        from demo.networks import create_district
        from demo.running import sites_running
        from rsn.server.supervisor import Supervisor

        network = create_district()
        with Supervisor("127.0.0.1", 0) as server:
            first_s = time.time() + 15
            # At every phase of the agents' intervals
            times_s = [first_s + (60 + UPLOAD_EVERY_S / count) * n for n in range(count)]
            sources = [
                district.Source(t, district.MINES[n % 2], 1.5) for n, t in enumerate(times_s)
            ]
            after = district.Source(first_s + 10**6, district.MINES[0], 0)
            with sites_running(server.url, home, iter([*sources, after]), UPLOAD_EVERY_S):
                time.sleep(times_s[-1] + 65 - time.time())
        print("Seconds from the last P wave to the first solution, and to every site's full rate")
        for source, event in zip(sources, network.events.catalogue().order_by("time"), strict=True):
            furthest_km = max(
                math.dist(astuple(s.place), astuple(source.place)) for s in district.SITES
            )
            last_p_s = source.time_s + furthest_km / district.VP_KM_S
            sized = event.magnitudes.exclude(value=None)
            whole = sized.filter(is_final=True, site_count=sized.latest("pk").site_count)
            print(
                *(
                    f"{rows.earliest('pk').created_at.timestamp() - last_p_s:6.1f}"
                    for rows in (sized, whole)
                )
            )


if __name__ == "__main__":
    main()
