"""Attenuation across a network."""

from dataclasses import astuple
from typing import Any

from django.http import HttpRequest, HttpResponse

from frontend.gate import network_page, show
from frontend.map_data import site_marks
from frontend.views.sources.filters import SourcesForm
from frontend.views.sources.wording import Figure, figures
from processing.sources.attenuation import PhaseAttenuation, attenuation_of
from stations.access import Right
from stations.models import Network, Site


@network_page(Right.VIEW)
def page(request: HttpRequest, network: Network) -> HttpResponse:
    form = SourcesForm(request.GET)
    events = form.narrow(network.events.all())
    phases = [attenuation_of(events, phase) for phase in "PS"]
    codes = sorted({ray.site for phase in phases for ray in phase.rays})
    drawn = codes and {
        "phases": {one.phase: _drawn(one) for one in phases},
        "sites": site_marks(network, Site.objects.filter(code__in=codes)),
    }
    return show(
        request,
        network,
        "sources/attenuation",
        form=form,
        phases=[(one, figures({"q": one.fit.q if one.fit else None}, ["q"])[0]) for one in phases],
        terms=_terms(codes, phases),
        drawn=drawn,
    )


def _terms(codes: list[str], phases: list[PhaseAttenuation]) -> dict[str, list[tuple[Figure, int]]]:
    terms: dict[str, list[tuple[Figure, int]]] = {code: [] for code in codes}
    for phase in phases:
        fitted = {term.site: term for term in phase.fit.sites} if phase.fit else {}
        for code in codes:
            term = fitted.get(code)
            [figure] = figures({"t_star_s": term.t_star_s if term else None}, ["t_star_s"])
            terms[code].append((figure, term.ray_count if term else 0))
    return terms


def _drawn(phase: PhaseAttenuation) -> dict[str, Any]:
    rays = [
        vars(ray) | {name: astuple(getattr(ray, name)) for name in ("t_star_s", "q", "path_q")}
        for ray in phase.rays
    ]
    return {"speed_km_s": phase.speed_km_s, "rays": rays}
