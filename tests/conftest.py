import os

import pytest
from django.utils import timezone

from demo.networks import create_district
from stations.models import Network, Site
from tests.support.installation import Installation
from tests.support.people import client_of, member
from tests.support.pipeline import TREMOR, Field
from tests.support.snapshot import Snapshot

# Playwright keeps an event loop in the tests' thread, though nothing here is asynchronous.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"


@pytest.fixture(autouse=True)
def archive(settings, tmp_path):
    folder = tmp_path / "archive"
    own = settings.STORAGES["archive"] | {"OPTIONS": {"location": folder}}
    settings.STORAGES = settings.STORAGES | {"archive": own}
    return folder


@pytest.fixture(scope="session")
def snapshots():
    return []


@pytest.fixture
def network(db, request, snapshots, tmp_path, tmp_path_factory):
    """With the tremor in it, if the test wants that. It is worked out once, and then copied."""
    if "event" not in request.fixturenames:
        return create_district()
    if snapshots:
        snapshots[0].restore(tmp_path)
        Site.objects.update(last_contact_at=timezone.now(), last_data_at=timezone.now())
    else:
        create_district()
        with Field(request.getfixturevalue("live_server").url, tmp_path) as field:
            field.record(TREMOR)
            field.settle()
        snapshots.append(Snapshot(tmp_path, tmp_path_factory.mktemp("event")))
    return Network.objects.get()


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
    return network.events.catalogue().get()


@pytest.fixture
def analyst(network):
    return client_of(member(network, "analyst"))


@pytest.fixture
def installation(tmp_path):
    with Installation(tmp_path / "home") as own:
        yield own
