"""Handing over, or discarding, what a site sent that is kept apart from the archive."""

from django.db import transaction
from django.http import StreamingHttpResponse

from stations.archive.downloads import CONTENT_TYPE
from stations.models import SetAside, Site
from stations.people.recording import REMOVED, as_one_change


def set_aside_file(site: Site, reason: str | None) -> StreamingHttpResponse:
    reasons = [one for one in SetAside.Reason if reason in (None, one)]
    pieces = site.set_aside.filter(reason__in=reasons).order_by("pk").values_list("data", flat=True)
    saved_as = {"Content-Disposition": f'attachment; filename="{site.code}-set-aside.mseed"'}
    return StreamingHttpResponse(map(bytes, pieces.iterator(200)), CONTENT_TYPE, headers=saved_as)


@transaction.atomic
def discard_set_aside(site: Site, reason: str) -> int:
    """On a manager's word alone. A clock that stays wrong would otherwise fill the database."""
    with as_one_change(REMOVED, SetAside, site.network_id, f"of {site.code} ({reason})") as counts:
        counts["count"] = site.set_aside.filter(reason=reason).delete()[0]
    return counts["count"]
