"""The form of an FDSN web service (specification 1.2): its parameters, errors and description."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Self

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.template.loader import render_to_string
from django.urls import URLPattern, path
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from rsn.accounts import http_digest, limits
from rsn.errors import InputError
from stations.access import Visitor
from stations.fdsn.signing_in import visitor_of

# The namespace of the copy of the services that always asks who is calling. ObsPy's client goes
# to queryauth for waveforms alone, and gives its password only when it is asked for it.
PRIVATE = "private"
TEXT, XML = "text/plain; charset=utf-8", "application/xml"
Answer = Callable[[HttpRequest, Visitor], HttpResponseBase]


class TooMuchError(InputError):
    """A request that is sound, and over a limit."""


@dataclass(frozen=True)
class Parameter:
    name: str
    short: str = ""
    type: str = "xs:string"
    default: str = ""
    options: tuple[str, ...] = ()
    is_required: bool = False

    @classmethod
    def flag(cls, name: str, default: str = "false") -> Self:
        return cls(name, type="xs:boolean", default=default, options=("true", "false"))


@dataclass(frozen=True)
class Service:
    name: str
    version: str
    parameters: tuple[Parameter, ...]
    content_types: tuple[str, ...]
    methods: tuple[str, ...] = ("GET", "POST")

    def routes(self, query: Answer, lists: Mapping[str, Answer] | None = None) -> list[URLPattern]:
        answers = {"query": query, "queryauth": query, **(lists or {})}
        return [
            path("", self._about, name=self.name),
            path("version", self._version, name=f"{self.name}-version"),
            path("application.wadl", self._wadl, {"lists": lists}, name=f"{self.name}-wadl"),
            *(path(n, self._view(one), name=f"{self.name}-{n}") for n, one in answers.items()),
        ]

    def read(self, pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
        """Every parameter that is given or has a default, under its long name."""
        known = {name: one for one in self.parameters for name in (one.name, one.short) if name}
        given: dict[str, str] = {}
        for name, value in pairs:
            if (parameter := known.get(name)) is None:
                raise InputError(f"Unknown parameter {name!r}.")
            if parameter.name in given:
                raise InputError(f"The parameter {parameter.name} is given twice.")
            if not value.isprintable():
                raise InputError(f"{name} holds a character that cannot be printed.")
            if parameter.options and value.lower() not in map(str.lower, parameter.options):
                raise InputError(f"{name} must be one of {', '.join(parameter.options)}.")
            given[parameter.name] = value.lower() if parameter.options else value
        return {one.name: one.default for one in self.parameters if one.default} | given

    def read_address(self, request: HttpRequest) -> dict[str, str]:
        given = self.read((name, one) for name, values in request.GET.lists() for one in values)
        for parameter in self.parameters:
            if parameter.is_required and parameter.name not in given:
                raise InputError(f"Give {parameter.name}.")
        return given

    def error(self, request: HttpRequest, status: int, detail: str) -> HttpResponse:
        response = _text("", status)
        response.content = (
            f"Error {status}: {response.reason_phrase}\n\n{detail}\n\n"
            f"Usage details are available from {self._address(request)}\n\n"
            f"Request:\n{request.build_absolute_uri()}\n\n"
            f"Request Submitted:\n{timezone.now():%Y-%m-%dT%H:%M:%S}\n\n"
            f"Service version:\n{self.version}\n"
        )
        return response

    def no_data(self, request: HttpRequest, given: dict[str, str]) -> HttpResponse:
        if given["nodata"] == "404":
            return self.error(request, 404, "Nothing that you may see matches the request.")
        return HttpResponse(status=204)

    def _view(self, answer: Answer) -> Callable[[HttpRequest], HttpResponseBase]:
        @csrf_exempt
        @never_cache
        @require_http_methods(list(self.methods))
        def view(request: HttpRequest) -> HttpResponseBase:
            is_private = getattr(request.resolver_match, "namespace", "") == PRIVATE
            visitor = visitor_of(request, must_sign_in=is_private or request.path.endswith("auth"))
            if visitor is None:
                return self._challenge(request)
            try:
                limits.API.take(visitor.pk or limits.caller_of(request))
                return answer(request, visitor)
            except limits.TooOftenError as error:
                refusal = self.error(request, 429, str(error))
                refusal["Retry-After"] = str(error.wait)
                return refusal
            except InputError as error:
                status = 413 if isinstance(error, TooMuchError) else 400
                return self.error(request, status, str(error))

        return view

    def _challenge(self, request: HttpRequest) -> HttpResponse:
        detail = "Sign in with your e-mail address, and a token from your account page as password."
        refusal = self.error(request, 401, detail)
        refusal["WWW-Authenticate"] = http_digest.challenge()
        return refusal

    def _address(self, request: HttpRequest) -> str:
        return request.build_absolute_uri(request.path.rpartition("/")[0] + "/")

    def _about(self, request: HttpRequest) -> HttpResponse:
        names = ", ".join(one.name for one in self.parameters)
        return _text(
            f"FDSN {self.name} {self.version}\n\nquery takes: {names}.\n\nqueryauth is the same "
            "for private networks: sign in with your e-mail address, and a token from your "
            "account page as the password.\n"
        )

    def _version(self, request: HttpRequest) -> HttpResponse:
        return _text(self.version)

    def _wadl(self, request: HttpRequest, lists: Iterable[str] | None) -> HttpResponse:
        context = {"service": self, "address": self._address(request), "lists": lists or ()}
        return HttpResponse(render_to_string("fdsn/application.wadl", context), XML)


NO_DATA = Parameter("nodata", type="xs:int", default="204", options=("204", "404"))
FORMAT = Parameter("format", default="xml", options=("xml", "text"))


def _text(text: str, status: int = 200) -> HttpResponse:
    return HttpResponse(text, TEXT, status)
