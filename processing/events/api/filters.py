from django.db.models import Exists, OuterRef, QuerySet
from django_filters import rest_framework as filters

from processing.events.models import Amplitude, Event
from processing.events.selection import ORDERS, Shown, ordered, shown
from processing.events.visibility import amplitudes_for, events_for
from rsn.api import RangeForm
from stations.access import Visitor
from stations.api.filters import NameFilter, network_filter, site_filter

_START = "At or after this time (ISO 8601; UTC unless it says otherwise)."
_END = "Before this time."


class EventFilter(filters.FilterSet):
    network = network_filter("network__slug")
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

    grade = filters.MultipleChoiceFilter(
        "preferred_origin__grade", choices=[(one, one) for one in "ABCD"], distinct=False
    )
    order = filters.ChoiceFilter(
        choices=[(one, one) for one in ORDERS], method=lambda events, name, value: events
    )

    class Meta:
        form = RangeForm

    def filter_queryset(self, queryset: QuerySet[Event]) -> QuerySet[Event]:
        given = self.form.cleaned_data
        return ordered(shown(super().filter_queryset(queryset), given["show"]), given["order"])


def _measured_events(visitor: Visitor) -> QuerySet[Event]:
    return Event.objects.filter(
        Exists(amplitudes_for(visitor).filter(event=OuterRef("pk")))
    ) | events_for(visitor)


class GroundMotionFilter(filters.FilterSet):
    network = network_filter("event__network__slug")
    event = NameFilter(
        "event__public_id", _measured_events, help_text="An event is named by its id."
    )
    site = site_filter("site__code")
    start = filters.IsoDateTimeFilter("event__time", "gte", help_text=_START)
    end = filters.IsoDateTimeFilter("event__time", "lt", help_text=_END)
    standing = filters.ChoiceFilter(choices=Amplitude.Standing.choices)
    min_ppv_vector_mm_s = filters.NumberFilter(
        "ppv_vector_mm_s",
        "gte",
        help_text="A provisional value or a lower bound that is below this may truly be above it.",
    )

    class Meta:
        form = RangeForm
