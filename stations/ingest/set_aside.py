"""Handing over what a site sent that is kept apart from the archive."""

from django.http import StreamingHttpResponse

from stations.archive.downloads import CONTENT_TYPE
from stations.models import SetAside, Site


def set_aside_file(site: Site, reason: str | None) -> StreamingHttpResponse:
    reasons = [one for one in SetAside.Reason if reason in (None, one)]
    pieces = site.set_aside.filter(reason__in=reasons).order_by("pk").values_list("data", flat=True)
    saved_as = {"Content-Disposition": f'attachment; filename="{site.code}-set-aside.mseed"'}
    return StreamingHttpResponse(map(bytes, pieces.iterator(200)), CONTENT_TYPE, headers=saved_as)
