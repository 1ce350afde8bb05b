"""Rate limits. They are counted in the database, which is all that every web process shares.

Django's database cache cannot count atomically, so the limiters that are built on caches would
let parallel requests through.
"""

import math
import threading
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from ipaddress import IPv6Address, ip_address, ip_network
from typing import TYPE_CHECKING

from django.conf import settings
from django.db.models import F
from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import salted_hmac
from rest_framework.exceptions import APIException
from rest_framework.throttling import BaseThrottle

from rsn.accounts.models import Tally

if TYPE_CHECKING:
    from rest_framework.request import Request
    from rest_framework.views import APIView

# For a tally that several people may share, such as that of an office's address
SHARED = 5

_in_hand: dict[str, tuple[int, datetime]] = {}
_hand_lock = threading.Lock()


class TooOftenError(APIException):
    status_code = 429

    def __init__(self, reason: str, until: datetime) -> None:
        self.wait = max(math.ceil((until - timezone.now()).total_seconds()), 1)
        length = f"{self.wait} s" if self.wait < 120 else f"{math.ceil(self.wait / 60)} minutes"
        super().__init__(f"{reason} Try again in {length}.")


@dataclass(frozen=True)
class Limit:
    """A period starts with its first turn. `batch` is the share that a process takes at once."""

    name: str
    period: timedelta
    wording: str
    batch: float = 0

    def take(self, *who: object, times: int = 1) -> None:
        """Use one turn, or raise TooOftenError."""
        if not (most := settings.RSN_LIMITS[self.name] * times):
            return
        key, count = self._key(who), max(int(most * self.batch), 1)
        if _take_from_hand(key):
            return
        tally = self._tally(key)
        rows = Tally.objects.filter(key=key, used__lte=most - count)
        if tally.used > most - count or not rows.update(used=F("used") + count):
            raise TooOftenError(f"That is over the limit of {most} {self.wording}.", tally.ends_at)
        if count > 1:
            _keep_in_hand(key, count - 1, tally.ends_at)

    def give_back(self, *who: object) -> None:
        if settings.RSN_LIMITS[self.name]:
            Tally.objects.filter(key=self._key(who), used__gt=0).update(used=F("used") - 1)

    def _key(self, who: tuple[object, ...]) -> str:
        # Keyed, since people type passwords where the address belongs.
        return salted_hmac(self.name, repr(who), algorithm="sha256").hexdigest()

    def _tally(self, key: str) -> Tally:
        now = timezone.now()
        if tally := Tally.objects.filter(key=key, ends_at__gt=now).first():
            return tally
        Tally.objects.filter(ends_at__lte=now).delete()
        return Tally.objects.get_or_create(key=key, defaults={"ends_at": now + self.period})[0]


SIGN_IN = Limit("sign-in", timedelta(minutes=15), "wrong passwords in 15 minutes")
RESET = Limit("reset", timedelta(hours=1), "requests for a new password in an hour")
INVITATION = Limit("invitation", timedelta(days=1), "invitations in a day")
# In batches, or every read of the API would queue with uploads for SQLite's one write lock.
API = Limit("api", timedelta(minutes=1), "requests in a minute", batch=0.02)


def _take_from_hand(key: str) -> bool:
    with _hand_lock:
        left, ends_at = _in_hand.get(key, (0, timezone.now()))
        if not left or ends_at <= timezone.now():
            return False
        _in_hand[key] = left - 1, ends_at
        return True


def _keep_in_hand(key: str, count: int, ends_at: datetime) -> None:
    now = timezone.now()
    with _hand_lock:
        for ended in [one for one, (_, until) in _in_hand.items() if until <= now]:
            del _in_hand[ended]
        _in_hand[key] = _in_hand.get(key, (0,))[0] + count, ends_at


def caller_of(request: HttpRequest) -> str:
    """The address that the outermost of our own proxies saw. What precedes it is hearsay."""
    forwarded = request.headers.get("X-Forwarded-For", "").replace(",", " ").split()
    hops = [*forwarded, request.META.get("REMOTE_ADDR", "")]
    hop = hops[max(len(hops) - 1 - settings.RSN_PROXIES, 0)]
    # Some proxies add the port, which is new with every connection.
    if hop.startswith("[") or hop.count(":") == 1:
        hop = hop.lstrip("[").partition("]" if "]" in hop else ":")[0]
    with suppress(ValueError):
        if isinstance(address := ip_address(hop), IPv6Address):
            # One subscriber has a whole /64.
            return str(address.ipv4_mapped or ip_network((int(address) >> 64 << 64, 64)))
    return hop


class ApiThrottle(BaseThrottle):
    """Pages' own routes are spared, though some are built as the API's are."""

    def allow_request(self, request: "Request", view: "APIView") -> bool:
        if request.path.startswith("/api/"):
            API.take(request.user.pk or caller_of(request))
        return True
