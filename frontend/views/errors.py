"""Error pages. Each says what to do next."""

from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string

from rsn.server.dropped_links import UnfinishedBodyError


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, DisallowedHost):
        advice = "This server does not answer to that name. Add it to RSN_ALLOWED_HOSTS."
        return _bare(request, 400, "Unknown host name", advice)
    if isinstance(exception, UnfinishedBodyError):
        # Not 400, which tells an agent that sending it again is no use.
        return _bare(request, 408, "Not all of it arrived", f"{exception} Send it again.")
    return _bare(request, 400, "Bad request", "The request was malformed or too large.")


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = "Your role does not include this page. The network's manager can change your role."
    return _page(request, 403, "Not for your role", advice)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    advice = "Nothing was changed. Go back, reload the page and try again, with cookies allowed."
    return _page(request, 403, "That form had expired", advice)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = "It does not exist, or you are not a member of its network. Check the address."
    return _page(request, 404, "Not found", advice)


def failed(request: HttpRequest) -> HttpResponse:
    advice = (
        "Try again in a moment. If it goes on, tell whoever runs this server: it is in the log."
    )
    return _bare(request, 500, "The server failed", advice)


def _page(request: HttpRequest, status: int, title: str, advice: str) -> HttpResponse:
    return render(request, "rsn/error.html", {"title": title, "advice": advice}, status=status)


def _bare(request: HttpRequest, status: int, title: str, advice: str) -> HttpResponse:
    """Without the visitor's session, which may be the very thing that cannot be read."""
    if request.path.startswith(("/api/", "/agent/")):
        return JsonResponse({"detail": f"{title}. {advice}"}, status=status)
    page = render_to_string("rsn/error.html", {"title": title, "advice": advice, "bare": True})
    return HttpResponse(page, status=status)
