"""Fetching a reference catalogue from an FDSN event service."""

from datetime import datetime, timedelta
from urllib.parse import parse_qsl, urlencode, urlsplit

from django.utils import timezone

from processing.events.catalogue_files import Listed, read_catalogue
from processing.events.models import ReferenceCatalogue
from processing.events.richter.references import store_events
from processing.events.setup import Setup
from processing.events.tasks import POLL
from rsn.errors import InputError
from rsn.ledger.claims import Claim
from rsn.outbound import CallError, call
from rsn.tables import TableOptions
from rsn.tables.limits import MAX_FILE_BYTES
from stations.metadata.stationxml import is_xml

# Agencies revise and withdraw events for weeks.
_ASKED_AGAIN = timedelta(days=60)
_KM_PER_DEGREE = 111.2
_AREAS = ("minlat", "maxlat", "minlon", "maxlon", "lat", "lon", "maxradius")


def poll_all(claim: Claim) -> None:
    with claim.finishing():
        for one in ReferenceCatalogue.objects.exclude(url="").select_related("network"):
            POLL.owe(one.pk, one.network.slug)


def poll(claim: Claim) -> None:
    """A service that fails is asked again at the next round, and its page says why."""
    catalogue = ReferenceCatalogue.objects.exclude(url="").filter(pk=claim.key).first()
    if catalogue is None:
        return
    row, now = ReferenceCatalogue.objects.filter(pk=catalogue.pk), timezone.now()
    try:
        start = _start(catalogue, now)
        listed = _fetch(query_url(catalogue, start))
        with claim.finishing():
            if row.filter(url=catalogue.url).update(polled_at=now, poll_fault=""):
                store_events(catalogue, listed)
                _drop_withdrawn(catalogue, listed, start)
    except InputError as error:
        row.update(poll_fault=str(error))


def query_url(catalogue: ReferenceCatalogue, start: datetime) -> str:
    """Around the search volume, unless the address itself names an area."""
    parts = urlsplit(catalogue.url)
    path = parts.path.rstrip("/").removesuffix("/query") or "/fdsnws/event/1"
    given = {name: value for name, value in parse_qsl(parts.query) if name != "start"}
    given |= {"starttime": f"{start:%Y-%m-%dT%H:%M:%S}", "format": "xml", "nodata": "204"}
    if not any(name.startswith(_AREAS) for name in given):
        if not catalogue.network.sites.exists():
            raise InputError("The network has no site, so there is no area to ask for.")
        volume = Setup.of(catalogue.network, start).volume
        radius_km = 1.5 * volume.half_width_km + catalogue.within_km
        given["latitude"], given["longitude"] = f"{volume.latitude:.2f}", f"{volume.longitude:.2f}"
        given["maxradius"] = f"{radius_km / _KM_PER_DEGREE:.2f}"
    return parts._replace(path=f"{path}/query", query=urlencode(given), fragment="").geturl()


def _start(catalogue: ReferenceCatalogue, now: datetime) -> datetime:
    if catalogue.polled_at:
        return catalogue.polled_at - _ASKED_AGAIN
    first = catalogue.network.events.own().catalogue().order_by("time").first()
    return (first.time if first else now) - timedelta(days=1)


def _fetch(url: str) -> list[Listed]:
    with call(url, {"Accept": "application/xml"}, within_s=60) as response:
        if response.status == 204:
            return []
        if moved := response.status in range(300, 400) and response.getheader("Location"):
            raise CallError(f"The service has moved to {moved.partition('?')[0][:200]}.")
        if response.status != 200:
            raise CallError(f"The service answered {response.status}.")
        data = response.read(MAX_FILE_BYTES + 1)
    if not is_xml(data):
        raise CallError("The service's answer is not QuakeML.")
    return read_catalogue(data, "The service's answer", TableOptions())


def _drop_withdrawn(catalogue: ReferenceCatalogue, listed: list[Listed], start: datetime) -> None:
    """An empty answer is more likely a fault of the service's than the end of every event."""
    keys = {one.key for one in listed}
    recent = catalogue.events.filter(time__gte=start + timedelta(hours=1), is_settled=False)
    gone = [pk for pk, key in recent.values_list("pk", "key") if key not in keys]
    if keys:
        catalogue.events.filter(pk__in=gone[:10_000]).delete()
