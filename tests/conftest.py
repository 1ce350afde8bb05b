import os

import pytest

from demo.networks import create_district
from tests.support.installation import Installation
from tests.support.people import client_of, member
from tests.support.pipeline import TREMOR, Field

# Playwright keeps an event loop in the tests' thread, though nothing here is asynchronous.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"


@pytest.fixture(autouse=True)
def archive(settings, tmp_path):
    folder = tmp_path / "archive"
    own = settings.STORAGES["archive"] | {"OPTIONS": {"location": folder}}
    settings.STORAGES = settings.STORAGES | {"archive": own}
    return folder


@pytest.fixture
def network(db):
    return create_district()


@pytest.fixture
def site(network):
    return network.sites.get(code="XX.SCH")


@pytest.fixture
def field(live_server, network, tmp_path):
    with Field(live_server.url, tmp_path) as sites:
        yield sites


@pytest.fixture
def event(field, network):
    """A tremor that has been through agents, ingest and every job."""
    field.record(TREMOR)
    field.settle()
    return network.events.catalogue().get()


@pytest.fixture
def analyst(network):
    return client_of(member(network, "analyst"))


@pytest.fixture
def installation(tmp_path):
    with Installation(tmp_path / "home") as own:
        yield own
