"""Many sites on one server, which this starts on loopback and stops again. For Linux.

    python -m benchmarks.load --sites 500 --minutes 15
    python -m benchmarks.load --sites 100 --minutes 6 --web 2 --faults

It is on SQLite, unless DATABASE_URL and CELERY_BROKER_URL are set. It makes a database of its own.
"""

import argparse
import os
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median, quantiles
from subprocess import Popen

import redis
import requests

from benchmarks.load_sites import Fleet, make_sites
from benchmarks.scratch_home import scratch_home
from tests.support.installation import Installation, descendants, free_port, is_up, wait_until

_LOOK_EVERY_S = 5


@dataclass
class Child:
    server: Installation
    role: str
    port: int

    def __post_init__(self) -> None:
        arguments = "serve", "--only", self.role, "--port", self.port
        self.process: Popen = self.server.start(*arguments, stdout=sys.stderr)

    @property
    def pids(self) -> list[int]:
        return [self.process.pid, *descendants(self.process.pid)]

    def kill_and_start(self) -> None:
        for pid in self.pids:
            os.kill(pid, 9)
        self.__post_init__()


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--sites", type=int, default=50)
    parser.add_argument("--minutes", type=float, default=3)
    parser.add_argument("--web", type=int, default=1)
    parser.add_argument("--live", type=int, default=2)
    parser.add_argument("--event-every", type=int, default=3600, help="seconds, in each network")
    parser.add_argument("--faults", action="store_true")
    given = parser.parse_args()
    with Installation(Path()) as server:
        os.environ.update({"DATABASE_URL": server.database_url or ""}, OPENBLAS_NUM_THREADS="1")
        with scratch_home() as home:
            server.home, server.env = home, dict(os.environ)
            run(server, given)
            server.close()


def run(server: Installation, given: argparse.Namespace) -> None:
    from benchmarks.load_networks import audit, create_networks, file_within, search_lag_s, stored
    from rsn.ledger.models import Work
    from stations.models import Network
    from tests.support.people import client_of, member

    sites = make_sites(given.sites, given.event_every)
    create_networks(sites)
    session = client_of(member(Network.objects.get(slug="mine-0"), "analyst")).cookies["sessionid"]
    roles = [*["web"] * given.web, *["live"] * given.live, "batch", "scheduler"]
    children = [Child(server, role, free_port()) for role in roles]
    fleet = Fleet(sites, [one.port for one in children[: given.web]])
    running = "SELECT count(*) FROM operations_process"
    wait_until(lambda: server.query(running)[0][0] == len(roles), "all have started", 300)
    for port in fleet.ports:
        wait_until(partial(is_up, f"http://127.0.0.1:{port}"), "the server answers")
    time.sleep(15)  # For the workers to load their kernels
    faults = list(_faults(server, children)) if given.faults else []
    pause_s = 60 * given.minutes / (len(faults) + 2)
    began_s, before = time.monotonic(), _cpu_s(children)
    lags_s: list[tuple[float, float]] = []
    threads, pages_s, done = fleet.start(60 * given.minutes), [], 0
    while any(one.is_alive() for one in threads):
        time.sleep(_LOOK_EVERY_S)
        if len(lags_s) == 60 // _LOOK_EVERY_S:
            file_within(60 * given.minutes - 70)
        if done < len(faults) and time.monotonic() - began_s > (done + 1) * pause_s:
            faults[done]()
            done += 1
        lags_s.append((search_lag_s(), time.time() - min(one.sent_s for one in sites)))
        pages_s.append(_page_s(fleet.ports[0], session.value))
    taken_s, used = time.monotonic() - began_s, _cpu_s(children) - before
    memory = {role: sum(_memory_mb(c) for c in children if c.role == role) for role in roles}
    print(f"{given.sites} sites for {taken_s:.0f} s. Answers: {dict(fleet.statuses)}")
    print(f"An upload: {_spread(fleet.taken_s)}. An analyst's page: {_spread(pages_s)}.")
    fifth = max(len(lags_s) // 5, 1)
    for n, name in enumerate(("not searched", "not acknowledged")):
        worst = [
            max(one[n] for one in lags_s[at : at + fifth]) for at in range(0, 5 * fifth, fifth)
        ]
        print(f"Oldest data {name}, in each fifth of the run (s):", [round(one) for one in worst])
    if not faults:
        shares = {
            role: round(1000 * cpu_s / taken_s / given.sites, 2) for role, cpu_s in used.items()
        }
        print(f"CPU for each site (ms a second): {shares}. Memory (MB): {memory}")
    live = Work.objects.filter(queue="live", stopped_at=None).exclude(key="")
    wait_until(lambda: not live.exists(), "the work is done", 900, 1)
    print(f"Work done {time.monotonic() - began_s - taken_s:.0f} s after the end.", audit(sites))
    print(stored(sites))
    print("Faults:", done, "Failing work:", list(Work.objects.exclude(error="").values("error")))


def _faults(server: Installation, children: list[Child]) -> Iterator[Callable[[], object]]:
    from django.conf import settings

    yield from (one.kill_and_start for one in children)
    if settings.RSN_BROKER_URL:
        broker = redis.Redis.from_url(settings.RSN_BROKER_URL)
        ours = f"rsn:{settings.DATABASES['default']['NAME']}:*"
        yield lambda: [broker.delete(key) for key in broker.scan_iter(ours)]
    if server.database_url:
        yield partial(_cut_connections, server)


def _cut_connections(server: Installation) -> None:
    from django.db import connection

    server.query(
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
        "WHERE datname = current_database() AND pid <> pg_backend_pid()"
    )
    connection.close()


def _page_s(port: int, session: str) -> float:
    url = f"http://127.0.0.1:{port}/networks/mine-0/"
    try:
        answer = requests.get(
            url, cookies={"sessionid": session}, timeout=60, allow_redirects=False
        )
    except requests.RequestException:
        return float("inf")
    return answer.elapsed.total_seconds() if answer.status_code == 200 else float("inf")


def _spread(times_s: list[float]) -> str:
    answered = [one for one in times_s if one < float("inf")]
    high = quantiles(answered, n=20, method="inclusive")[-1]
    failed = len(times_s) - len(answered)
    return f"median {median(answered):.3f} s, 95% {high:.3f}, failed {failed}"


def _cpu_s(children: list[Child]) -> Counter[str]:
    """The machine's busy time, by who used it. The rest is mostly the database and the broker."""
    ticks: Counter[str] = Counter()
    for role, pids in [("sites", [os.getpid()]), *((one.role, one.pids) for one in children)]:
        for pid in pids:
            ticks[role] += sum(map(int, Path(f"/proc/{pid}/stat").read_text().split()[13:15]))
    user, nice, system, _, _, hard, soft = map(int, Path("/proc/stat").read_text().split()[1:8])
    ticks["rest"] = user + nice + system + hard + soft - ticks.total()
    return Counter({role: count // os.sysconf("SC_CLK_TCK") for role, count in ticks.items()})


def _memory_mb(child: Child) -> int:
    pages = (int(Path(f"/proc/{pid}/statm").read_text().split()[1]) for pid in child.pids)
    return sum(pages) * os.sysconf("SC_PAGE_SIZE") // 10**6


if __name__ == "__main__":
    main()
