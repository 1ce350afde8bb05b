"""An event's spectra and source parameters."""

from datetime import datetime
from typing import Any
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect

from frontend.gate import network_page, person, require, show
from frontend.refreshing import unless_unchanged
from frontend.views.sources.windows import WindowsForm
from frontend.views.sources.wording import figures
from processing.events.models import Event
from processing.sources.adjusting import adjust
from processing.sources.models import Adjustment, RaySpectrum, Source, adjustments_of
from processing.sources.quantities import OF_EVENT
from processing.sources.seismograms import seismogram
from processing.sources.selection import tremors
from processing.sources.tasks import MEASURE
from rsn.clock import SECOND_NS, to_ns
from rsn.errors import InputError
from stations.access import Right, may, waveform_sites_for
from stations.models import Network

_CHIEF = ("mw", "moment_n_m", "corner_hz", "radius_m", "stress_drop_mpa", "energy_j")
_OTHERS = (
    *("apparent_stress_mpa", "apparent_volume_m3", "s_to_p_energy", "energy_lost", "kappa_f0"),
    *("t_star_s", "q", "f_max_hz", "r_vmax_m2_s", "rho_r_amax_mpa", "p_mw", "p_corner_hz"),
)
_OWN = ("mw", "corner_hz", "t_star_s", "kappa_f0", "stress_drop_mpa")
_JOINT = ("mw", "t_star_s", "q", "energy_lost")


@network_page(Right.VIEW)
def page(request: HttpRequest, network: Network, id: str) -> HttpResponse:
    event = get_object_or_404(network.events.with_solutions(), public_id=id)
    form = WindowsForm(request.POST if request.method == "POST" else None)
    if form.is_bound:
        require(request, Right.ANALYSE, network)
    try:
        if form.is_valid():
            return _adjust(request, event, form)
    except InputError as error:
        form.add_error(None, str(error))
    source = event.sources.filter(is_current=True).select_related("author").first()
    owed = MEASURE.owed(event.pk)
    progress = {"is_owed": owed.exists(), "has_failed": owed.stopped().exists()}
    return unless_unchanged(
        request,
        [source and source.pk, event.preferred_origin_id, event.state, progress],
        lambda version: show(
            request,
            network,
            "sources/event",
            version=version,
            event=event,
            source=source,
            form=form,
            is_tremor=tremors(Event.objects.filter(pk=event.pk)).exists(),
            **progress | (_results(source) if source else {}),
        ),
    )


@network_page(Right.VIEW)
def trace(request: HttpRequest, network: Network, id: str) -> HttpResponse:
    current = Source.objects.filter(event__network=network, is_current=True).with_events()
    source = get_object_or_404(current, event__public_id=id)
    code = request.GET.get("site", "")
    spectra = [one for one in _spectra(source) if one.site.code == code]
    if not spectra:
        raise Http404
    readable = waveform_sites_for(request.user).filter(code=code)
    if not (may(request.user, Right.WATCH, network) or readable.exists()):
        return JsonResponse({"channels": [], "refusal": "Its waveforms are for members only."})
    return JsonResponse({"channels": seismogram(source.event, spectra, to_ns(source.origin.time))})


def _adjust(request: HttpRequest, event: Event, form: WindowsForm) -> HttpResponse:
    code, is_reset = form.cleaned_data["site"], "reset" in request.POST
    is_left_out = form.cleaned_data["is_left_out"] and not is_reset
    adjust(event, code, {} if is_reset else form.windows, is_left_out, person(request))
    return redirect(f"{request.path}?{urlencode(request.GET.dict() | {'site': code})}")


def _spectra(source: Source) -> list[RaySpectrum]:
    return list(source.spectra.select_related("site"))


def _results(source: Source) -> dict[str, Any]:
    spectra, zero_ns = _spectra(source), to_ns(source.origin.time)
    adjustments = adjustments_of(source.event)
    sites: dict[str, dict[str, Any]] = {}
    for one in spectra:
        chosen = adjustments.get(one.site.code) or Adjustment()
        site = sites.setdefault(one.site.code, _site(one, chosen, zero_ns))
        site["phases"][one.phase] = _drawn(one, zero_ns)
    return {
        "chief": figures(source.values, _CHIEF),
        "others": figures(source.values, _OTHERS),
        "own_headings": [OF_EVENT[name].heading for name in _OWN],
        "joint_headings": [OF_EVENT[name].heading for name in _JOINT],
        "rays": [
            (one, figures(one.own, _OWN), figures(one.joint, _JOINT), sites[one.site.code])
            for one in spectra
        ],
        # As text, since JavaScript's numbers would drop its last digits.
        "drawn": {"sites": list(sites.values()), "zero_ns": str(zero_ns)},
    }


def _site(spectrum: RaySpectrum, chosen: Adjustment, zero_ns: int) -> dict[str, Any]:
    return {
        "code": spectrum.site.code,
        "hypocentral_km": spectrum.hypocentral_km,
        "placing": spectrum.placing,
        "is_left_out": chosen.is_left_out,
        "set": {
            name: [(end_ns - zero_ns) / SECOND_NS for end_ns in ends_ns]
            for name, ends_ns in chosen.windows.items()
        },
        "phases": {},
    }


def _drawn(spectrum: RaySpectrum, zero_ns: int) -> dict[str, Any]:
    def seconds(*moments: datetime | None) -> list[float]:
        return [(to_ns(moment) - zero_ns) / SECOND_NS for moment in moments if moment]

    return {
        "curves": spectrum.curves,
        "own": spectrum.own_estimates,
        "joint": spectrum.joint_estimates,
        "reason": spectrum.reason,
        "arrival_s": seconds(spectrum.arrival)[0],
        "window": seconds(spectrum.window_start, spectrum.window_end),
        "noise": seconds(spectrum.noise_start, spectrum.noise_end),
    }
