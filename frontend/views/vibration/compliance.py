"""Answering for a period, for a complaint, and for a planned blast."""

from datetime import timedelta
from typing import Any

from django.http import HttpRequest, HttpResponse

from frontend.charts import vibration as charts
from frontend.forms.vibration import ComplaintForm, PeriodForm, PlannedBlastForm
from frontend.gate import network_page, show
from processing.vibration.forms import today_in
from processing.vibration.periods import Period, moment_at, outcome_at
from processing.vibration.predicting import law_of
from processing.vibration.visibility import records_for
from rsn.errors import InputError
from stations.access import Right, sites_for
from stations.models import Network, Site


def _sites(request: HttpRequest, network: Network) -> list[Site]:
    return list(sites_for(request.user, Right.GROUND_MOTION, network))


@network_page(Right.GROUND_MOTION)
def page(request: HttpRequest, network: Network) -> HttpResponse:
    today = today_in(network)
    month = {"first_day": today.replace(day=1).isoformat(), "last_day": today.isoformat()}
    form = PeriodForm(month | request.GET.dict(), _sites(request, network))
    found: dict[str, Any] = {}
    try:
        if form.is_valid():
            period = Period(network, form.cleaned_data["first_day"], form.cleaned_data["last_day"])
            outcomes = [outcome_at(site, period) for site in form.sites]
            found = {"period": period, "outcomes": sorted(outcomes, key=lambda one: not one.limits)}
    except InputError as error:
        form.add_error(None, str(error))
    return show(request, network, "vibration/compliance", form=form, **found)


@network_page(Right.GROUND_MOTION)
def complaint(request: HttpRequest, network: Network) -> HttpResponse:
    form = ComplaintForm(request.GET or None, _sites(request, network))
    found: dict[str, Any] = {}
    if form.is_valid():
        time, reach = form.cleaned_data["time"], timedelta(minutes=form.cleaned_data["minutes"])
        answers = [moment_at(network, site, time - reach, time + reach) for site in form.sites]
        rows = sorted(
            (one for answer in answers for one in answer.records), key=lambda one: one.time
        )
        found = {"answers": answers, "rows": rows[:200], "start": time - reach, "end": time + reach}
    return show(request, network, "vibration/complaint", form=form, **found)


@network_page(Right.GROUND_MOTION)
def site_law(request: HttpRequest, network: Network) -> HttpResponse:
    form = PlannedBlastForm(request.GET, _sites(request, network))
    law = law_of(records_for(request.user, network).filter(site__in=form.sites))
    distance_m, charge_kg = map(form.cleaned_data.get, ("distance_m", "charge_kg"))
    planned = law.predict(distance_m, charge_kg) if distance_m and charge_kg else None
    chart = charts.site_law(law, planned) if law.points else None
    return show(
        request, network, "vibration/site_law", form=form, law=law, planned=planned, chart=chart
    )
