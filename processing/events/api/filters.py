from django.db.models import QuerySet
from django_filters import rest_framework as filters

from processing.events.models import Amplitude, Event
from processing.events.selection import Shown, shown

_START = "At or after this time (ISO 8601; UTC unless it says otherwise)."
_END = "Before this time."


class EventFilter(filters.FilterSet):
    network = filters.CharFilter("network__slug", help_text="A network's slug.")
    start = filters.IsoDateTimeFilter("time", "gte", help_text=_START)
    end = filters.IsoDateTimeFilter("time", "lt", help_text=_END)
    min_magnitude = filters.NumberFilter("preferred_magnitude__value", "gte")
    max_magnitude = filters.NumberFilter("preferred_magnitude__value", "lte")
    min_depth_km = filters.NumberFilter("preferred_origin__depth_km", "gte")
    max_depth_km = filters.NumberFilter("preferred_origin__depth_km", "lte")
    type = filters.ChoiceFilter(choices=Event.Type.choices)
    show = filters.ChoiceFilter(
        choices=Shown.choices,
        method=lambda events, name, value: events,
        help_text="By default the catalogue: located events that are not rejected.",
    )

    def filter_queryset(self, queryset: QuerySet[Event]) -> QuerySet[Event]:
        return shown(super().filter_queryset(queryset), self.form.cleaned_data["show"])


class GroundMotionFilter(filters.FilterSet):
    network = filters.CharFilter("event__network__slug", help_text="A network's slug.")
    event = filters.CharFilter("event__public_id", help_text="An event's id.")
    site = filters.CharFilter("site__code", help_text="NET.STA")
    start = filters.IsoDateTimeFilter("event__time", "gte", help_text=_START)
    end = filters.IsoDateTimeFilter("event__time", "lt", help_text=_END)
    standing = filters.ChoiceFilter(choices=Amplitude.Standing.choices)
    min_ppv_vector_mm_s = filters.NumberFilter(
        "ppv_vector_mm_s",
        "gte",
        help_text="A provisional value or a lower bound that is below this may truly be above it.",
    )
