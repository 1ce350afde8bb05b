"""Refusing a body of no stated length. Django would read it as empty, and a PATCH as done."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, JsonResponse

CAUSE = "A request's body needs a Content-Length, and cannot be chunked."
View = Callable[[HttpRequest], HttpResponse]


def is_chunked(request: HttpRequest) -> bool:
    return "Transfer-Encoding" in request.headers and not request.headers.get("Content-Length")


def middleware(respond: View) -> View:
    """For the API. The FDSN services have their own form of error, and browsers state a length."""

    def checked(request: HttpRequest) -> HttpResponse:
        if request.path_info.startswith("/api/") and is_chunked(request):
            return JsonResponse({"detail": CAUSE}, status=411)
        return respond(request)

    return checked
