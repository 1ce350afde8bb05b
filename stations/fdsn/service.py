"""The form of an FDSN web service (specification 1.2): its parameters, errors and description."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.urls import URLPattern, path, reverse
from django.utils import timezone

from rsn.errors import InputError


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


@dataclass(frozen=True)
class Service:
    name: str
    version: str
    parameters: tuple[Parameter, ...]
    content_type: str

    def routes(self) -> list[URLPattern]:
        return [
            path("", self._about, name=self.name),
            path("version", self._version, name=f"{self.name}-version"),
            path("application.wadl", self._wadl, name=f"{self.name}-wadl"),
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
            if parameter.options and value.lower() not in map(str.lower, parameter.options):
                raise InputError(f"{name} must be one of {', '.join(parameter.options)}.")
            given[parameter.name] = value.lower() if parameter.options else value
        return {one.name: one.default for one in self.parameters if one.default} | given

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

    def _address(self, request: HttpRequest) -> str:
        return request.build_absolute_uri(reverse(self.name))

    def _about(self, request: HttpRequest) -> HttpResponse:
        names = ", ".join(one.name for one in self.parameters)
        return _text(
            f"FDSN {self.name} {self.version}\n\nquery takes: {names}.\n\nqueryauth is the same "
            "for private networks: sign in with your e-mail address, and a token from your "
            "account page as the password.\n"
        )

    def _version(self, request: HttpRequest) -> HttpResponse:
        return _text(self.version)

    def _wadl(self, request: HttpRequest) -> HttpResponse:
        context = {"service": self, "address": self._address(request)}
        return HttpResponse(render_to_string("fdsn/application.wadl", context), "application/xml")


NO_DATA = Parameter("nodata", type="xs:int", default="204", options=("204", "404"))


def _text(text: str, status: int = 200) -> HttpResponse:
    return HttpResponse(text, "text/plain; charset=utf-8", status)
