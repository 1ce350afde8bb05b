import pytest

from tests.support.inboxes import mail_server
from tests.support.people import client_of, member


@pytest.fixture
def mail(settings):
    settings.RSN_URL = "https://rsn.example.org"
    with mail_server(settings) as messages:
        yield messages


@pytest.fixture
def manager(network):
    return client_of(member(network, "manager"))
