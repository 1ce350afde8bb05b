"""The one style of filters, paging and errors that every API route has."""

import math
from collections.abc import Collection, Iterable, Mapping
from io import BytesIO
from typing import IO, Any, TypeVar

from django import forms
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from django_filters.rest_framework import DjangoFilterBackend, MultipleChoiceFilter
from rest_framework import exceptions, pagination, parsers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import (
    CharField,
    FloatField,
    ListField,
    MultipleChoiceField,
    Serializer,
)

from rsn.errors import ConflictError, InputError

MAX_BODY_BYTES = 1024 * 1024
Given = TypeVar("Given", bound=Serializer)


class Paging(pagination.PageNumberPagination):
    page_size: int = 100
    page_size_query_param = "page_size"
    largest_page = 1000

    def get_page_size(self, request: Request) -> int:
        size = request.query_params.get("page_size", str(self.page_size))
        if not (size.isdecimal() and len(size) < 9 and 1 <= int(size) <= self.largest_page):
            raise InputError(f"page_size must be a whole number from 1 to {self.largest_page}.")
        return int(size)


class StrictFilterBackend(DjangoFilterBackend):
    """Refuses a misspelt filter, which would otherwise quietly return everything."""

    def filter_queryset(self, request: Request, queryset: QuerySet, view: Any) -> QuerySet:
        if view.detail:
            return queryset
        filters = self.get_filterset_class(view, queryset)
        known = {"page", "page_size", *(filters.base_filters if filters else ())}
        known |= set(getattr(view, "other_parameters", ()))
        if unknown := set(request.query_params) - known:
            raise InputError(
                f"Unknown parameter {', '.join(sorted(unknown))}. "
                f"This route takes {', '.join(sorted(known))}."
            )
        listed = filters.base_filters.items() if filters else ()
        _refuse_repeats(
            request, (n for n, one in listed if not isinstance(one, MultipleChoiceFilter))
        )
        return super().filter_queryset(request, queryset, view)


class LimitedJSONParser(parsers.JSONParser):
    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        body = stream.read(MAX_BODY_BYTES + 1)
        if len(body) > MAX_BODY_BYTES:
            raise InputError(f"The request is over the limit of {MAX_BODY_BYTES} bytes.")
        return super().parse(BytesIO(body), media_type, parser_context)


class FiniteField(FloatField):
    def to_internal_value(self, data: Any) -> float:
        value = super().to_internal_value(data)
        if not math.isfinite(value):
            self.fail("invalid")
        return value


class StrictSerializer(Serializer):
    """Refuses a misspelt field, which would otherwise quietly do nothing."""

    # What the API gives out beside the fields, so that an answer can be sent back as it came.
    passed_over: Collection[str] = ()

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            unknown = data.keys() - self.fields.keys() - set(self.passed_over)
            if unknown:
                raise exceptions.ValidationError({name: ["No such field."] for name in unknown})
        return super().to_internal_value(data)


class RangeForm(forms.Form):
    """Refuses a range that nothing could lie in, which would look like an answer."""

    def clean(self) -> None:
        given = {name: value for name, value in self.cleaned_data.items() if value is not None}
        for name in {"start", "end"} & given.keys():
            if not 1900 <= given[name].year <= 2200:
                raise forms.ValidationError(f"{name} must be between the years 1900 and 2200.")
        pairs = [("start", "end"), *((n, f"max{n[3:]}") for n in given if n.startswith("min_"))]
        for low, high in pairs:
            if low in given and high in given and given[low] > given[high]:
                raise forms.ValidationError(f"{low} is beyond {high}.")


def author_field(source: str = "author") -> CharField:
    return CharField(source=f"{source}.short_name", allow_null=True, read_only=True)


def asked(kind: type[Given], request: Request) -> Given:
    """The parameters in the address."""
    given = kind(data=request.query_params)
    lists = ListField | MultipleChoiceField
    _refuse_repeats(request, (n for n, one in given.fields.items() if not isinstance(one, lists)))
    given.is_valid(raise_exception=True)
    return given


def valid(kind: type[Given], request: Request) -> Given:
    given = kind(data=request.data)
    given.is_valid(raise_exception=True)
    return given


def handle_error(error: Exception, context: dict[str, Any]) -> Response | None:
    """Every refusal is {"detail": a sentence}, with "fields" when particular ones are at fault."""
    # Late, since that module loads this one for its defaults.
    from rest_framework.views import exception_handler

    if isinstance(error, InputError):
        status = 409 if isinstance(error, ConflictError) else 400
        return Response({"detail": str(error)}, status=status)
    if isinstance(error, exceptions.ValidationError):
        detail = " ".join(_sentences(error.detail, ""))
        return Response({"detail": detail, "fields": error.detail}, status=400)
    if isinstance(error, Http404):
        error = exceptions.NotFound("It does not exist, or you may not see it.")
    return exception_handler(error, context)


def _refuse_repeats(request: Request, names: Iterable[str]) -> None:
    """All but the last would be ignored."""
    for name in names:
        if len(set(request.query_params.getlist(name))) > 1:
            raise InputError(f"Give {name} only once.")


def _sentences(detail: Any, field: str) -> list[str]:
    if isinstance(detail, str):
        return [f"{field}: {detail}" if field else detail]
    if isinstance(detail, list):
        return [sentence for item in detail for sentence in _sentences(item, field)]
    return [
        sentence
        for name, item in detail.items()
        for sentence in _sentences(item, field if name == "__all__" else str(name))
    ]


@csrf_exempt
def no_such_route(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"detail": "No such route. /api/v1/ lists them."}, status=404)
