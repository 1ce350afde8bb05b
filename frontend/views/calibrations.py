"""A network's magnitude scale: its versions, what each would do, and applying one."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from frontend.charts import magnitudes as charts
from frontend.gate import network_page, person, require, show
from frontend.refreshing import unless_unchanged
from processing.events.models import Calibration
from processing.events.richter import applying, versions
from processing.events.richter.effect import effect_of
from processing.events.richter.forms import PRESET_VALUES, BandForm, CoefficientsForm, SiteFitForm
from processing.events.richter.internal import calibrate_sites
from processing.events.setup import settings_of
from processing.events.tasks import RECALIBRATE
from rsn.errors import InputError
from stations.access import Right
from stations.models import Network


@network_page(Right.VIEW)
def page(request: HttpRequest, network: Network) -> HttpResponse:
    current, fault = versions.in_use(network), ""
    preset = PRESET_VALUES.get(request.GET.get("preset", ""), {})

    def sent(name: str) -> Any:
        return request.POST if name in request.POST else None

    forms: dict[str, Any] = {
        "fit": SiteFitForm(sent("fit")),
        "typed": CoefficientsForm(
            sent("typed"), initial=CoefficientsForm.values_of(current) | preset
        ),
        "band": BandForm(sent("band"), initial=vars(settings_of(network))),
    }
    if request.method == "POST":
        require(request, Right.MANAGE if sent("band") else Right.ANALYSE, network)
        try:
            if done := _act(request, network, current, **forms):
                return done
        except InputError as error:
            fault = str(error)
    progress = _progress(network)
    return unless_unchanged(
        request,
        [progress, current.version],
        lambda version: show(
            request,
            network,
            "magnitudes/versions",
            version=version,
            current=current,
            calibrations=[
                *network.calibrations.select_related("author"),
                versions.uncalibrated(network),
            ],
            presets=PRESET_VALUES,
            fault=fault,
            **forms | progress,
        ),
    )


def _act(
    request: HttpRequest,
    network: Network,
    current: Calibration,
    fit: SiteFitForm,
    typed: CoefficientsForm,
    band: BandForm,
) -> HttpResponse | None:
    if band.is_valid():
        count = applying.set_band(network, band.cleaned_data["magnitude_low_hz"])
        messages.success(request, f"Saved. Events that will now be measured again: {count:,}.")
        if count and current.version:
            messages.warning(
                request, "The calibration in use was made at another band. Fit it again."
            )
        return redirect("magnitudes", network.slug)
    if fit.is_valid():
        made = calibrate_sites(network, person(request), **fit.cleaned_data)
    elif typed.is_valid():
        made = typed.add(current, person(request))
    else:
        return None
    return redirect("calibration", network.slug, made.version)


def _progress(network: Network) -> dict[str, Any]:
    total, behind = versions.measured(network).count(), versions.behind(network).count()
    has_failed = RECALIBRATE.owed(network.pk).stopped().exists()
    return {"total": total, "behind": behind, "done": total - behind, "has_failed": has_failed}


@network_page(Right.VIEW)
def preview(request: HttpRequest, network: Network, version: int) -> HttpResponse:
    if version > 10**9 or (calibration := versions.version_of(network, version)) is None:
        raise Http404
    if request.method == "POST":
        require(request, Right.MANAGE, network)
        applying.apply(calibration)
        return redirect("magnitudes", network.slug)
    current = versions.in_use(network)
    base = versions.version_of(network, calibration.based_on) or current
    # The one in use is shown beside the one that it came from.
    other = base if calibration.version == current.version else current
    effect = effect_of(calibration, other)
    names = [f"Version {one.version}" for one in (other, calibration)]
    fitted = (
        calibration.site_fit
        or (base.corrections == calibration.corrections and base.site_fit)
        or {}
    )
    sites = {one["site"]: one for one in fitted.get("sites", [])}
    differences = [new - old for _, old, new in effect.changes]
    return show(
        request,
        network,
        "magnitudes/preview",
        calibration=calibration,
        current=current,
        other=other,
        effect=effect,
        mean_change=sum(differences) / len(differences) if differences else None,
        largest_change=max(differences, key=abs, default=None),
        corrections=[
            (code, other.corrections.get(code, 0), value, sites.get(code))
            for code, value in sorted(calibration.corrections.items())
        ],
        residual_chart=charts.site_residuals(effect, *names),
        change_chart=charts.changes(effect, names[0]),
        link_chart=calibration.link_fit and charts.link(calibration, base),
        drift_charts=[charts.drift(one) for one in sites.values() if one["change"]],
    )
