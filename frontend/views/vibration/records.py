"""Ground-motion records: many against their limits, and one in full."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from frontend.charts import vibration as charts
from frontend.forms.vibration import RecordsForm
from frontend.gate import network_page, person, require, show
from frontend.templatetags.figures import significant
from processing.vibration.forms import CauseForm
from processing.vibration.models import Record, Standing
from processing.vibration.versions import declare_kind
from processing.vibration.visibility import may_see_waveform, records_for, same_cause
from rsn.errors import InputError
from stations.access import Right, may, sites_for
from stations.models import Network

PAGE_SIZE, CHARTED = 50, 1000


@network_page(Right.GROUND_MOTION)
def table(request: HttpRequest, network: Network) -> HttpResponse:
    sites = list(sites_for(request.user, Right.GROUND_MOTION, network))
    form = RecordsForm(request.GET, sites)
    records = form.narrow(records_for(request.user, network).standing())
    rows = Paginator(records, PAGE_SIZE).get_page(request.GET.get("page"))
    drawn = list(records.prefetch_related(None).prefetch_related("site")[:CHARTED])
    limits = list(network.limits.filter(site__in=form.sites).select_related("network"))
    return show(
        request,
        network,
        "vibration/records",
        form=form,
        rows=rows,
        sites=sites,
        drawn=len(drawn),
        time_chart=drawn and charts.over_time(drawn, limits),
        frequency_chart=drawn and charts.against_frequency(drawn, limits),
    )


@network_page(Right.GROUND_MOTION)
def page(request: HttpRequest, network: Network, id: str) -> HttpResponse:
    record = get_object_or_404(records_for(request.user, network), public_id=id)
    form = CauseForm(
        request.POST if request.method == "POST" else None, initial={"kind": record.kind}
    )
    if form.is_bound:
        require(request, Right.ANALYSE, network)
    try:
        if form.is_valid():
            declare_kind(record, author=person(request), **form.cleaned_data)
            return redirect("record", network.slug, id)
    except InputError as error:
        form.add_error(None, str(error))
    others, has_waveform = same_cause(record, request.user), may_see_waveform(request.user, record)
    limits = list(network.limits.filter(pk__in=[one["limit"] for one in record.verdicts]))
    origin = (
        record.event and may(request.user, Right.VIEW, network) and record.event.preferred_origin
    )
    return show(
        request,
        network,
        "vibration/record",
        record=record,
        form=form,
        others=others,
        has_waveform=has_waveform and bool(record.components),
        waveforms=charts.waveforms(record) if has_waveform else [],
        frequency_chart=charts.against_frequency([record], limits),
        revisions=record.revisions.select_related("author").order_by("-number"),
        shaking={
            "source": origin and [origin.latitude, origin.longitude],
            "sites": [_mark(one) for one in others],
        },
    )


def _mark(record: Record) -> dict[str, object]:
    at_least = "≥ " * (record.standing != Standing.FINAL)
    size = record.ppv_vector_mm_s
    text = at_least + significant(size, 2) if size else "missing"
    return {
        "id": record.public_id,
        "place": [record.site.latitude, record.site.longitude],
        "ppv_mm_s": size,
        "label": f"{record.site.station_code} {text}",
        "is_exceeded": record.verdict == "exceeded",
    }
