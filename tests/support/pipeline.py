"""The simulated district's sites with real agents, and a worker that the test drives by hand."""

import math
import time
from contextlib import ExitStack
from dataclasses import astuple
from datetime import UTC, datetime

from django.utils import timezone

from demo import digitisers, simulator
from demo.district import SITES, VP_KM_S, VS_KM_S, Place, Source
from rsn.ledger.models import Work
from rsn.ledger.tasks import perform
from rsn_agent.agent import Agent
from rsn_agent.settings import AgentSettings
from stations.models import DataRequest, Site, SiteToken

NOON_S = datetime(2025, 3, 4, 12, tzinfo=UTC).timestamp()
TREMOR = Source(NOON_S + 0.37, Place(0.9, -0.4, 1.1), 1.5)
CODES = [site.code for site in SITES]


def true_arrival_s(source, code, phase):
    place = SITES[CODES.index(code)].place
    distance_km = math.dist(astuple(place), astuple(source.place))
    return source.time_s + distance_km / {"P": VP_KM_S, "S": VS_KM_S}[phase]


def do_owed_work(queue="live"):
    """Everything on the queue, however far off it is due, and all that it causes."""
    for _ in range(500):
        work = Work.objects.filter(queue=queue).order_by("due_at").first()
        if work is None:
            return
        Work.objects.filter(pk=work.pk).update(due_at=timezone.now())
        perform(work.pk)
        assert not Work.objects.filter(pk=work.pk).exclude(error="").values_list("error")
    raise AssertionError("The work never ends")


class Field(ExitStack):
    def __init__(self, url, folder):
        super().__init__()
        self.url, self.folder, self.agents = url, folder, {}

    def record(self, *sources, before_s=20, after_s=25):
        times = [int(source.time_s) for source in sources]
        for site in SITES:
            span = min(times) - before_s, max(times) + after_s
            digitisers.write(self.folder / "recordings", site, sources, *span)

    def record_lately(self, *sources, ago_s=90):
        """What happens around NOON_S, moved to just now: the same samples at every run."""
        noon_s, start_s = int(NOON_S), int(time.time()) - ago_s - 23
        for site in SITES:
            counts = simulator.record(site, sources, noon_s - 23, noon_s + 26)
            digitisers.append(self.folder / "recordings", site, start_s, counts)

    def sync(self, codes=CODES):
        for code in codes:
            self.agent(code).sync(final=True)

    def settle(self, codes=CODES):
        """Upload, work and answer until these sites are asked for nothing more."""
        for _ in range(10):
            self.sync(codes)
            do_owed_work()
            if not DataRequest.objects.filter(state="open", site__code__in=codes).exists():
                return
        raise AssertionError("The requests never end")

    def agent(self, code):
        if code not in self.agents:
            site = Site.objects.get(code=code)
            folder = self.folder / "recordings" / site.station_code
            folder.mkdir(parents=True, exist_ok=True)
            settings = AgentSettings(
                self.url, SiteToken.issue(site=site), self.folder / code, folder
            )
            self.agents[code] = self.enter_context(Agent(settings))
        return self.agents[code]
