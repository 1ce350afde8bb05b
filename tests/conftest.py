import gc
import os

import pytest
from django.utils import timezone

from demo.networks import create_district
from rsn.server.processes import warm_up
from stations.models import Network, Site
from tests.support.buckets import use_new_bucket
from tests.support.furnished import furnish
from tests.support.installation import Installation
from tests.support.people import client_of, member
from tests.support.pipeline import TREMOR, Field
from tests.support.snapshot import Rows, Snapshot

# Playwright keeps an event loop in the tests' thread, though nothing here is asynchronous.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"


@pytest.hookimpl(optionalhook=True)
def pytest_testnodeready():
    """While the workers collect. In a new clone each, and each server it starts, would compile."""
    warm_up()


def pytest_collection_modifyitems(items):
    """The slow folders go first, so that no worker is left alone with them at the end."""
    items.sort(key=lambda item: item.path.parent.name not in ("system", "browser"))


def pytest_collection_finish():
    """Collecting garbage would otherwise walk all that is imported, many times in each test."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True)
def archive(settings, tmp_path, request, monkeypatch):
    if getattr(request, "param", "") == "s3":
        return use_new_bucket(settings, monkeypatch)
    folder = tmp_path / "archive"
    own = settings.STORAGES["archive"] | {"OPTIONS": {"location": folder}}
    settings.STORAGES = settings.STORAGES | {"archive": own}
    return folder


@pytest.fixture(scope="session")
def snapshots():
    return {}


@pytest.fixture
def network(db, request, snapshots, tmp_path, tmp_path_factory):
    """With the tremor or more in it, if the test wants that. Each is made once, and then copied."""
    stages = [name for name in ("event", "furnished") if name in request.fixturenames]
    if not stages:
        return _district(snapshots)
    if kept := next((snapshots[name] for name in reversed(stages) if name in snapshots), None):
        kept.restore(tmp_path)
        Site.objects.update(last_contact_at=timezone.now(), last_data_at=timezone.now())
    else:
        create_district()
        with Field(request.getfixturevalue("live_server").url, tmp_path) as field:
            field.record(TREMOR)
            field.settle()
        snapshots["event"] = Snapshot(tmp_path, tmp_path_factory.mktemp("event"))
    return Network.objects.get(slug="district")


def _district(snapshots):
    if Network.objects.exists():  # Its keys may be taken.
        return create_district()
    if "district" in snapshots:
        snapshots["district"].restore()
        Network.objects.update(created_at=timezone.now())
    else:
        create_district()
        snapshots["district"] = Rows()
    return Network.objects.get(slug="district")


@pytest.fixture
def site(network):
    return network.sites.get(code="XX.SCH")


@pytest.fixture
def field(live_server, network, tmp_path):
    with Field(live_server.url, tmp_path) as sites:
        yield sites


@pytest.fixture
def event(live_server, network):
    """A tremor that has been through agents, ingest and every job."""
    return network.events.catalogue().latest("time")


@pytest.fixture
def furnished(network, event, snapshots, tmp_path, tmp_path_factory):
    """One of everything, and what to put in an address to reach it."""
    if "furnished" not in snapshots:
        snapshots["furniture"] = furnish(network, event)
        snapshots["furnished"] = Snapshot(tmp_path, tmp_path_factory.mktemp("furnished"))
    return snapshots["furniture"]


@pytest.fixture
def analyst(network):
    return client_of(member(network, "analyst"))


@pytest.fixture
def installation(tmp_path):
    with Installation(tmp_path / "home") as own:
        yield own
