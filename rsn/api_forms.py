"""The pages' forms as the API's input, so that the two cannot disagree on what is allowed."""

from datetime import datetime
from functools import cache, partial
from typing import Any, TypeVar, cast

from django import forms
from rest_framework import exceptions, serializers
from rest_framework.request import Request

from rsn.api import FiniteField, StrictSerializer
from rsn.tables import TableOptions, table_options
from rsn.tables.limits import MAX_FILE_BYTES
from rsn.tables.options import DATE_ORDERS

Form = TypeVar("Form", bound=forms.BaseForm)
_ID = partial(serializers.IntegerField, min_value=1, max_value=10**18)
_COUNTERPARTS: tuple[tuple[Any, Any], ...] = (
    (forms.FloatField, FiniteField),
    (forms.IntegerField, serializers.IntegerField),
    (forms.DateTimeField, serializers.DateTimeField),
    (forms.DateField, serializers.DateField),
)


@cache
def serializer_of(form: Any) -> type[StrictSerializer]:
    """It checks each field alone, and describes the form to OpenAPI. Any field may be left out."""
    fields = {name: _field(field, False) for name, field in form.base_fields.items()}
    return type(form.__name__.removesuffix("Form") + "EntrySerializer", (StrictSerializer,), fields)


@cache
def serializer_of_new(form: Any, *without: str) -> type[StrictSerializer]:
    """The description of a form that starts blank, whose fields with no default are required."""
    model = getattr(getattr(form, "_meta", None), "model", None)
    defaulted = {one.name for one in model._meta.fields if one.has_default()} if model else set()
    fields = {
        name: _field(field, field.required and field.initial is None and name not in defaulted)
        for name, field in form.base_fields.items()
        if name not in without
    }
    return type(f"New{form.__name__.removesuffix('Form')}Serializer", (StrictSerializer,), fields)


def filled(
    kind: type[Form], request: Request, defaults: dict[str, Any] | None = None, **arguments: Any
) -> Form:
    """The form, valid. A field that the request leaves out keeps the value that it had."""
    sent: Any = request.data
    # Partial, or a multipart request would switch off every flag that it leaves out.
    entry = serializer_of(cast(Any, kind))(data=sent, partial=True)
    entry.is_valid(raise_exception=True)
    # Times go on as they were written, since a form may mind that one has no time of day.
    given = {n: sent[n] if isinstance(v, datetime) else v for n, v in entry.validated_data.items()}
    blank = kind(**arguments)
    before = {field.name: field.value() for field in blank}
    fixed = [
        n for n in given if n not in before or (blank[n].field.disabled and given[n] != before[n])
    ]
    if fixed:
        raise exceptions.ValidationError({name: ["It cannot be set here."] for name in fixed})
    files: dict[str, Any] = {"files": request.FILES} if blank.is_multipart() else {}
    form = kind(data=before | (defaults or {}) | given, **files, **arguments)
    if not form.is_valid():
        raise exceptions.ValidationError(
            {name: [*map(str, one)] for name, one in form.errors.items()}
        )
    return form


def _field(field: forms.Field, is_required: bool) -> serializers.Field:
    text = ". ".join(filter(None, [str(field.label or ""), str(field.help_text)])) or None
    options: dict[str, Any] = {"required": is_required, "help_text": text}
    if isinstance(field, forms.BooleanField):
        return serializers.BooleanField(**options)
    if isinstance(field, forms.FileField):
        return serializers.FileField(**options)
    options["allow_null"] = not field.required
    if isinstance(field, forms.ChoiceField):
        return _choice_field(field, options)
    for limit in ("min_value", "max_value", "max_length"):
        if getattr(field, limit, None) is not None:
            options[limit] = getattr(field, limit)
    if isinstance(field, forms.CharField):
        return serializers.CharField(allow_blank=not field.required, **options)
    found = (counterpart for kind, counterpart in _COUNTERPARTS if isinstance(field, kind))
    # A field of our own can bring its counterpart.
    return getattr(field, "for_api", next(found, serializers.JSONField))(**options)


def _choice_field(field: Any, options: dict[str, Any]) -> serializers.Field:
    one: Any = serializers.CharField
    if isinstance(field, forms.ModelChoiceField):
        one = one if field.to_field_name else _ID
    elif choices := [choice for choice in field.choices if choice[0] != ""]:
        one = partial(serializers.ChoiceField, choices)
    if isinstance(field, forms.MultipleChoiceField | forms.ModelMultipleChoiceField):
        return serializers.ListField(child=one(), max_length=1000, **options)
    may_be_blank = not field.required and one is not _ID
    return one(**options | ({"allow_blank": True} if may_be_blank else {}))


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
