"""The way into every page of a network."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django_htmx.http import HttpResponseClientRefresh

from frontend.base_maps import base_maps
from rsn.accounts.models import User
from rsn.accounts.time_zones import OF_NETWORK
from stations.access import Right, may, networks_for
from stations.alerts.raising import unacknowledged
from stations.models import Network

OTHER_ZONE_COOKIE = "other_zone"
View = Callable[..., HttpResponseBase]


def network_page(right: Right) -> Callable[[View], View]:
    """Turn the slug into a network that the visitor has this right in.

    To a stranger, a private network and one that does not exist look the same.
    """

    def decorate(view: View) -> View:
        @wraps(view)
        def page(request: HttpRequest, slug: str, **arguments: Any) -> HttpResponseBase:
            network = networks_for(request.user, Right.GROUND_MOTION).filter(slug=slug).first()
            if network and may(request.user, right, network):
                with timezone.override(_zones(request, network)[0]):
                    return view(request, network, **arguments)
            if is_htmx(request):
                return HttpResponseClientRefresh()
            if not request.user.is_authenticated:
                return redirect_to_login(request.get_full_path())
            raise PermissionDenied if network else Http404

        return never_cache(page)

    return decorate


def _zones(request: HttpRequest, network: Network) -> tuple[str, str]:
    """The one that times are shown in, and the one that the bar's button switches to."""
    chosen = getattr(request.user, "time_zone", "UTC")
    usual = network.time_zone if chosen == OF_NETWORK else chosen
    other = network.time_zone if usual == "UTC" else "UTC"
    return (other, usual) if request.COOKIES.get(OTHER_ZONE_COOKIE) else (usual, other)


def require(request: HttpRequest, right: Right, network: Network) -> None:
    """For a page that more may read than change."""
    if not may(request.user, right, network):
        raise PermissionDenied


def is_htmx(request: HttpRequest) -> bool:
    return request.headers.get("HX-Request") == "true"


def show(request: HttpRequest, network: Network, template: str, **context: Any) -> HttpResponse:
    may_watch = may(request.user, Right.WATCH, network)
    frame = {
        "may_watch": may_watch,
        "may_manage": may(request.user, Right.MANAGE, network),
        "alert_count": unacknowledged(network).count() if may_watch else 0,
        "network": network,
        "may_view": may(request.user, Right.VIEW, network),
        "may_analyse": may(request.user, Right.ANALYSE, network),
        "zone": timezone.get_current_timezone_name(),
        "other_zone": _zones(request, network)[1],
        "tiles": base_maps(request, network),
    }
    return render(request, f"rsn/{template}.html", frame | context)


def person(request: HttpRequest) -> User:
    """On a page that only those who are signed in can reach."""
    assert isinstance(request.user, User)
    return request.user
