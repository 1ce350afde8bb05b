"""The pages' forms as the API's input, so that the two cannot disagree on what is allowed."""

from functools import cache
from typing import Any, TypeVar

from django import forms
from rest_framework import exceptions, serializers
from rest_framework.request import Request

from rsn.api import FiniteField, StrictSerializer, valid
from rsn.tables import TableOptions, table_options
from rsn.tables.limits import MAX_FILE_BYTES
from rsn.tables.options import DATE_ORDERS

Form = TypeVar("Form", bound=forms.BaseForm)


@cache
def serializer_of(form: Any) -> type[StrictSerializer]:
    """It checks types alone, and describes the form to OpenAPI."""
    fields = {name: _field(field) for name, field in form.base_fields.items()}
    return type(form.__name__.removesuffix("Form") + "EntrySerializer", (StrictSerializer,), fields)


def filled(
    kind: type[Form], request: Request, defaults: dict[str, Any] | None = None, **arguments: Any
) -> Form:
    """The form, valid. A field that the request leaves out keeps the value that it had."""
    given = valid(serializer_of(kind), request).validated_data
    blank = kind(**arguments)
    before = {field.name: field.value() for field in blank}
    form = kind(data=before | (defaults or {}) | given, **arguments)
    if not form.is_valid():
        raise exceptions.ValidationError({name: list(one) for name, one in form.errors.items()})
    return form


def _field(field: forms.Field) -> serializers.Field:
    text = " ".join(filter(None, [str(field.label or ""), str(field.help_text)])) or None
    options: dict[str, Any] = {"required": False, "help_text": text}
    if isinstance(field, forms.BooleanField):
        return serializers.BooleanField(**options)
    options["allow_null"] = not field.required
    kinds: tuple[tuple[Any, Any], ...] = (
        (forms.FloatField, FiniteField),
        (forms.IntegerField, serializers.IntegerField),
        (forms.DateTimeField, serializers.DateTimeField),
        (forms.DateField, serializers.DateField),
    )
    for kind, counterpart in kinds:
        if isinstance(field, kind):
            return counterpart(**options)
    if isinstance(field, forms.MultipleChoiceField | forms.ModelMultipleChoiceField):
        return serializers.ListField(child=serializers.CharField(), **options)
    if isinstance(field, forms.CharField | forms.ChoiceField):
        return serializers.CharField(allow_blank=True, **options)
    return serializers.JSONField(**options)


class UploadSerializer(StrictSerializer):
    file = serializers.FileField()
    time_zone = serializers.CharField(
        required=False, help_text="Of times that name none. By default, the network's."
    )
    date_order = serializers.ChoiceField(DATE_ORDERS, required=False)
    encoding = serializers.CharField(required=False, max_length=40)

    def table(self, time_zone: str) -> tuple[bytes, str, TableOptions]:
        file = self.validated_data["file"]
        return (
            file.read(MAX_FILE_BYTES + 1),
            file.name,
            table_options(self.validated_data, time_zone),
        )


class ReportSerializer(serializers.Serializer):
    detail = serializers.CharField(help_text="What was done.")
