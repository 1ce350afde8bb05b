"""Clearing away sessions that have run out, which Django leaves to the site."""

from django.contrib.sessions.backends.db import SessionStore

from rsn.ledger.claims import Claim


def clear_expired(claim: Claim) -> None:
    with claim.finishing():
        SessionStore.clear_expired()
