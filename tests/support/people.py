from django.test import Client

from rsn.accounts.models import ApiToken, User
from stations.members import give_role
from stations.networks import ensure_network

PASSWORD = "a-long-walk-underground"


def member(network, role, sites=(), name=None):
    user = User(email=f"{name or role}@{network.slug}.example.org")
    user.set_password(PASSWORD)
    user.save()
    give_role(user, network, role, sites)
    return user


def stranger():
    """The manager of another network."""
    return member(ensure_network("rival"), "manager")


def client_of(user):
    """Signed in for pages, and with a token for the API."""
    client = Client(headers={"Authorization": f"Bearer {ApiToken.issue(user=user, name='test')}"})
    client.force_login(user)
    return client


def post(client, url, /, **body):
    return client.post(url, body, content_type="application/json")


def patch(client, url, /, **body):
    return client.patch(url, body, content_type="application/json")
