"""Source parameters across a network's catalogue."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse

from frontend.gate import network_page, show
from frontend.templatetags.figures import moment
from frontend.views.sources.filters import SourcesForm
from frontend.views.sources.wording import figures
from processing.sources.quantities import OF_EVENT
from processing.sources.trends import TrendPoint, scaled_peaks, stress_drop_lines, trends_of
from stations.access import Right
from stations.models import Network

PAGE_SIZE = 25
_LISTED = (
    *("mw", "moment_n_m", "corner_hz", "radius_m", "stress_drop_mpa"),
    *("energy_j", "apparent_stress_mpa", "s_to_p_energy"),
)
_DRAWN = ("mw", "moment_n_m", "radius_m", "stress_drop_mpa", "r_vmax_m2_s")


@network_page(Right.VIEW)
def page(request: HttpRequest, network: Network) -> HttpResponse:
    form = SourcesForm(request.GET)
    events = form.narrow(network.events.all())
    trends = trends_of(events)
    rows = Paginator(trends.points[::-1], PAGE_SIZE).get_page(request.GET.get("page"))
    drawn = trends.points and {
        "events": [_mark(point) for point in trends.points],
        "lines": stress_drop_lines([point.source for point in trends.points]),
        "peaks": scaled_peaks(events),
    }
    return show(
        request,
        network,
        "sources/catalogue",
        form=form,
        trends=trends,
        unmeasured=events.count() - trends.count,
        bounded=sum(point.cumulative_apparent_volume_m3 is None for point in trends.points),
        drawn=drawn,
        rows=rows,
        headings=[OF_EVENT[name].heading for name in _LISTED],
        listed=[(point, figures(point.source.values, _LISTED)) for point in rows],
    )


def _mark(point: TrendPoint) -> dict[str, Any]:
    event = point.source.event
    magnitude = event.preferred_magnitude
    ml = magnitude.value if magnitude else None
    is_least = bool(magnitude and magnitude.is_lower_bound)
    return {name: point.source.estimates.get(name) for name in _DRAWN} | {
        "id": event.public_id,
        "time": moment(event.time),
        "is_reviewed": event.is_reviewed,
        "ml": None if ml is None else [ml, ml, None if is_least else ml],
        "energy_index": point.energy_index,
        "running_energy_index": point.running_energy_index,
        "volume_m3": point.cumulative_apparent_volume_m3,
    }
