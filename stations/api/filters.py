"""Filters by name. A name that fits nothing is refused: a typo must not read as "no shaking"."""

from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from django_filters import rest_framework as filters

from rsn.api import RangeForm
from rsn.errors import InputError
from stations.access import Right, Visitor, networks_for, sites_for


class NameFilter(filters.CharFilter):
    def __init__(
        self, field_name: str, visible: Callable[[Visitor], QuerySet], **more: Any
    ) -> None:
        super().__init__(field_name, **more)
        self._visible = visible

    def filter(self, rows: QuerySet, value: str) -> QuerySet:
        if not value:
            return rows
        column = self.field_name.rpartition("__")[2]
        names = self._visible(self.parent.request.user).values_list(column, flat=True)
        name = names.filter(**{f"{column}__in": [value.lower(), value.upper()]}).first()
        if name is None:
            raise InputError(
                f"{value!r} does not exist, or you may not see it. {self.extra['help_text']}"
            )
        return super().filter(rows, name)


def network_filter(field_name: str) -> NameFilter:
    text = "A network is named by its slug."
    return NameFilter(
        field_name, lambda who: networks_for(who, Right.GROUND_MOTION), help_text=text
    )


def site_filter(field_name: str) -> NameFilter:
    text = "A site is named as NET.STA."
    return NameFilter(field_name, lambda who: sites_for(who, Right.GROUND_MOTION), help_text=text)


class FlagFilter(filters.TypedChoiceFilter):
    """Refuses what is neither true nor false, which a BooleanFilter would ignore."""

    def __init__(self, *given: Any, **options: Any) -> None:
        choices = [("true", "true"), ("false", "false")]
        super().__init__(*given, choices=choices, coerce="true".__eq__, **options)


def period_filter(field_name: str) -> Any:
    class PeriodFilter(filters.FilterSet):
        start = filters.IsoDateTimeFilter(field_name, "gte", help_text="At or after this time.")
        end = filters.IsoDateTimeFilter(field_name, "lt", help_text="Before this time.")

        class Meta:
            form = RangeForm

    return PeriodFilter
