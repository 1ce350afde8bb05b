"""The demo from start to stop: a real server, fed by real agents."""

import secrets
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import partial
from pathlib import Path

from django.urls import reverse

from demo import digitisers, district, networks
from demo.past import import_older_catalogue, lay_out_mines
from demo.pit_wall import create_pit_wall, record_past_events, run_pit_wall
from demo.pit_wall_ground import History
from demo.unterhaching import create_unterhaching
from rsn.accounts.models import User
from rsn.server.supervisor import Supervisor
from rsn_agent.agent import Agent
from rsn_agent.settings import AgentSettings
from stations.models import Network, Role, Site, SiteToken

UPLOAD_EVERY_S = 5
FIRST_EVENT_AFTER_S = 20
# The newest of the past events are left for the visitor to review.
LEFT_TO_REVIEW = 3
# The pit wall waits until the district's past is worked out, or for this long.
PIT_WALL_WITHIN_S = 90
PIT_WALL_UPLOAD_EVERY_S = 20
Loop = Callable[[threading.Event], None]


def run_demo(home: Path, port: int, say: Callable[[str], None]) -> None:
    """Runs until it is interrupted."""
    server = Supervisor("127.0.0.1", port)
    recordings = home / "recordings"
    simulated = networks.create_district()
    password = "-".join(secrets.token_hex(2) for _ in range(3))
    real, history = create_unterhaching(recordings), History(time.time())
    pit_wall = create_pit_wall(history)
    people = networks.create_people([simulated, real, pit_wall], password)
    past = district.past_sources(time.time())
    networks.draw_zones(simulated)
    lay_out_mines(simulated)
    large = import_older_catalogue(simulated, time.time())
    sequence = f"{reverse('aftermath', args=[simulated.slug])}?event={large.public_id}"
    networks.set_limits(simulated)
    networks.log_past_blasts(simulated, past)
    digitisers.write_around(recordings, past)
    with server, ExitStack() as running:
        running.enter_context(_district_running(server.url, home, pit_wall))
        say(_welcome(server.url, people, password, sequence))
        unreviewed, latest_s = past[LEFT_TO_REVIEW:], time.monotonic() + PIT_WALL_WITHIN_S
        has_pit_wall = False
        while True:
            server.tend(2)
            if unreviewed:
                unreviewed = networks.review_the_past(simulated, unreviewed, people[Role.ANALYST])
            if not has_pit_wall and (not unreviewed or time.monotonic() > latest_s):
                running.enter_context(_pit_wall_running(server.url, home, pit_wall, history))
                has_pit_wall = True


def sites_running(
    url: str,
    home: Path,
    coming: Iterator[district.Source],
    interval_s: float,
    sites: Iterable[Site] | None = None,
) -> AbstractContextManager[None]:
    """The district's digitisers, and the agents of these sites or else of all."""
    recorder = partial(digitisers.keep_recording, home / "recordings", coming)
    return _running(url, home, sites or Site.objects.all(), interval_s, recorder)


def _district_running(url: str, home: Path, pit_wall: Network) -> AbstractContextManager[None]:
    coming = district.coming_sources(time.time() + FIRST_EVENT_AFTER_S)
    return sites_running(url, home, coming, UPLOAD_EVERY_S, Site.objects.exclude(network=pit_wall))


def _pit_wall_running(
    url: str, home: Path, network: Network, history: History
) -> AbstractContextManager[None]:
    record_past_events(home / "recordings", history)
    recorder = partial(run_pit_wall, network, history, home / "recordings")
    return _running(url, home, network.sites, PIT_WALL_UPLOAD_EVERY_S, recorder)


@contextmanager
def _running(
    url: str, home: Path, sites: Iterable[Site], interval_s: float, recorder: Loop
) -> Iterator[None]:
    stop, recordings, loops = threading.Event(), home / "recordings", [recorder]
    with ExitStack() as stack:
        for site in sites:
            state, folder = home / "agents" / site.code, recordings / site.station_code
            folder.mkdir(parents=True, exist_ok=True)
            settings = AgentSettings(url, SiteToken.issue(site=site), state, folder, interval_s)
            loops.append(stack.enter_context(Agent(settings)).run)
        for loop in loops:
            thread = threading.Thread(target=loop, args=[stop], daemon=True)
            thread.start()
            stack.callback(thread.join, 5)
        stack.callback(stop.set)
        yield


def _welcome(url: str, people: dict[str, User], password: str, sequence: str) -> str:
    accounts = [f"  {name:<10} {user.email:<24} {password}" for name, user in people.items()]
    return "\n".join(
        [
            f"\nThe RSN demo is at {url}\n",
            f"  {'Role':<10} {'E-mail address':<24} Password",
            *accounts,
            "\nThe mining district is simulated, and has a new event about every minute.",
            f"The aftershocks of its largest are at {url}{sequence}",
            "The simulated pit wall, under Slopes, fills in over the next few minutes.",
            "Ctrl-C stops the demo, and deletes its data.",
        ]
    )
