"""The demo from start to stop: a real server, fed by real agents."""

import secrets
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import partial
from pathlib import Path

from demo import digitisers, district, networks
from demo.unterhaching import create_unterhaching
from rsn.accounts.models import User
from rsn.server.supervisor import Supervisor
from rsn_agent.agent import Agent
from rsn_agent.settings import AgentSettings
from stations.models import Role, Site, SiteToken

UPLOAD_EVERY_S = 5
FIRST_EVENT_AFTER_S = 20
# The newest of the past events are left for the visitor to review.
LEFT_TO_REVIEW = 3


def run_demo(home: Path, port: int, say: Callable[[str], None]) -> None:
    """Runs until it is interrupted."""
    server = Supervisor("127.0.0.1", port)
    recordings = home / "recordings"
    simulated = networks.create_district()
    password = "-".join(secrets.token_hex(2) for _ in range(3))
    people = networks.create_people([simulated, create_unterhaching(recordings)], password)
    past = district.past_sources(time.time())
    networks.draw_zones(simulated)
    networks.set_limits(simulated)
    networks.log_past_blasts(simulated, past)
    digitisers.write_around(recordings, past)
    with server, _district_running(server.url, home):
        say(_welcome(server.url, people, password))
        unreviewed = past[LEFT_TO_REVIEW:]
        while True:
            server.tend(2)
            if unreviewed:
                unreviewed = networks.review_the_past(simulated, unreviewed, people[Role.ANALYST])


def _district_running(url: str, home: Path) -> AbstractContextManager[None]:
    coming = district.coming_sources(time.time() + FIRST_EVENT_AFTER_S)
    return sites_running(url, home, coming, UPLOAD_EVERY_S)


@contextmanager
def sites_running(
    url: str, home: Path, coming: Iterator[district.Source], interval_s: float
) -> Iterator[None]:
    stop, recordings = threading.Event(), home / "recordings"
    loops: list[Callable[[threading.Event], None]] = [
        partial(digitisers.keep_recording, recordings, coming)
    ]
    with ExitStack() as stack:
        for site in Site.objects.all():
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


def _welcome(url: str, people: dict[str, User], password: str) -> str:
    accounts = [f"  {name:<10} {user.email:<24} {password}" for name, user in people.items()]
    return "\n".join(
        [
            f"\nThe RSN demo is at {url}\n",
            f"  {'Role':<10} {'E-mail address':<24} Password",
            *accounts,
            "\nThe mining district is simulated, and has a new event about every minute.",
            "Ctrl-C stops the demo, and deletes its data.",
        ]
    )
