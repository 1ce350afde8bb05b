"""Places in a network's feed of changes.

A cursor names its revision as well as counting it. After a restore the same numbers go to other
revisions, and a reader who went on from a bare number would miss some without knowing.
"""

import hashlib

from processing.vibration.models import Feed, Revision
from rsn.clock import to_ns
from rsn.errors import InputError
from stations.models import Network

START = "0"
PATTERN = r"^(0|[1-9][0-9]{0,17}-[0-9a-f]{10})$"


def cursor_of(revision: Revision) -> str:
    identity = f"{revision.content['id']} {to_ns(revision.created_at)}"
    return f"{revision.number}-{hashlib.blake2b(identity.encode(), digest_size=5).hexdigest()}"


def cursor_at(network: Network, number: int) -> str:
    revision = Revision.objects.filter(network=network, number=number).first()
    return cursor_of(revision) if revision else START


def number_at(network: Network, cursor: str) -> int:
    number = int(cursor.partition("-")[0])
    if cursor != cursor_at(network, number):
        raise InputError(
            "That cursor is not of this feed: it is another network's, or the server was restored "
            "from a backup. Start again from 0, and keep what comes in place of your copy."
        )
    return number


def last_number(network: Network) -> int:
    """Whatever is numbered up to it has been committed."""
    return Feed.objects.filter(network=network).values_list("count", flat=True).first() or 0
