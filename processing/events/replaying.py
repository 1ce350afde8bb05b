"""Playing a recording through real agents and workers, as fast as it goes."""

import logging
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from django.utils import timezone
from tqdm import tqdm

from processing.events.velocity_models import add_model, read_model
from rsn.errors import InputError
from rsn.ledger.models import Queue, Work
from rsn.ledger.transactions import owing
from rsn.server.supervisor import Supervisor
from rsn.tables import TableOptions
from rsn_agent import miniseed
from rsn_agent.agent import Agent
from rsn_agent.errors import AgentError
from rsn_agent.link import RefusedError
from rsn_agent.settings import AgentSettings
from stations.metadata.importer import read_sites, report_notes
from stations.metadata.merging import merge_sites
from stations.models import DataRequest, Network, Site, SiteToken
from stations.networks import ensure_network

_SNIFF_BYTES = 1 << 24

logger = logging.getLogger(__name__)


def load_network(folder: Path, slug: str, *, public: bool = False) -> tuple[Network, list[Site]]:
    """Check the recording and bring in its sites and model. A bad one changes nothing."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder.")
    for name in ("waveforms", "stations.xml", "model.csv"):
        if not (folder / name).exists():
            raise InputError(
                f"{folder} has no {name}. A recording has waveforms/, stations.xml and model.csv."
            )
    described = read_sites(folder / "stations.xml", TableOptions())
    model = read_model(folder / "model.csv", "model.csv", TableOptions())
    codes = {site.code for site in described}
    _check_waveforms(folder / "waveforms", codes)
    with owing():
        network = ensure_network(slug, public=public)
        report_notes(merge_sites(network, described))
        add_model(network, model, "model.csv")
    return network, list(network.sites.filter(code__in=codes))


def play(server: Supervisor, network: Network, sites: list[Site], waveforms: Path) -> None:
    """Return when every site has sent all that it has and is asked for, and nothing is owed."""
    with _agents(server.url, sites, waveforms) as agents:
        for agent in tqdm(agents.values(), "Uploading", unit="site", disable=None, leave=False):
            _sync(agent)
        with tqdm(
            desc="Processing", bar_format="{desc} {elapsed}", disable=None, leave=False
        ) as bar:
            while _take_turn(network, agents):
                bar.set_description_str(f"Processing: {network.events.standing().count()} events")
                server.tend(0.2)
    if failed := Work.objects.filter(scope=network.slug).stopped().first():
        raise InputError(f"The job {failed.job} kept failing, and was stopped: {failed.error}")


def _take_turn(network: Network, agents: dict[int, Agent]) -> bool:
    # Work is read first: it makes requests, and only the answers to requests make more work.
    owed = Work.objects.filter(scope=network.slug, stopped_at=None)
    is_busy = owed.filter(queue=Queue.LIVE).exists()
    asked = DataRequest.objects.filter(site__in=agents, state=DataRequest.State.OPEN)
    if waiting := set(asked.values_list("site", flat=True)):
        for site_id in waiting:
            _sync(agents[site_id])
        return True
    if is_busy:
        return True
    # Filing and sealing would wait for more data, and none is coming.
    owed.filter(queue=Queue.BATCH, due_at__gt=timezone.now()).update(due_at=timezone.now())
    return owed.exists()


def _sync(agent: Agent, attempts: int = 4) -> None:
    try:
        agent.sync(final=True)
    except AgentError as error:
        if attempts == 1 or isinstance(error, RefusedError):
            raise InputError(f"An agent could not upload: {error}") from error
        time.sleep(1)
        _sync(agent, attempts - 1)


@contextmanager
def _agents(url: str, sites: list[Site], waveforms: Path) -> Iterator[dict[int, Agent]]:
    tokens = {site.pk: SiteToken.issue(site=site) for site in sites}
    with ExitStack() as stack:
        stack.callback(SiteToken.revoke, tokens.values())
        states = Path(stack.enter_context(TemporaryDirectory(prefix="rsn-replay-")))
        yield {
            site_id: stack.enter_context(
                Agent(AgentSettings(url, token, states / str(site_id), waveforms))
            )
            for site_id, token in tokens.items()
        }


def _check_waveforms(folder: Path, described: set[str]) -> None:
    found: set[str] = set()
    for path in filter(Path.is_file, folder.rglob("*")):
        with path.open("rb") as file:
            records = miniseed.decode(file.read(_SNIFF_BYTES))
        found |= {record.codes.site for record in records if isinstance(record, miniseed.Record)}
    if not found & described:
        raise InputError(f"{folder} holds no miniSEED of any site in stations.xml.")
    if strangers := ", ".join(sorted(found - described)):
        logger.warning("Left out, since stations.xml does not place them: %s", strangers)
