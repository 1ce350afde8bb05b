from django.db.models import Q, QuerySet
from django_filters import rest_framework as filters

from processing.events.areas import in_outline, in_zone, parse_outline
from processing.events.models import Event
from processing.events.models.events import EventQuerySet
from processing.events.selection import ORDERS, Shown, ordered, shown
from rsn.api import RangeForm
from rsn.errors import InputError
from stations.access import Right, networks_for
from stations.api.filters import network_filter

START = "At or after this time (ISO 8601; UTC unless it says otherwise)."
END = "Before this time."


class EventFilter(filters.FilterSet):
    network = network_filter("network__slug")
    start = filters.IsoDateTimeFilter("time", "gte", help_text=START)
    end = filters.IsoDateTimeFilter("time", "lt", help_text=END)
    min_magnitude = filters.NumberFilter("preferred_magnitude__value", "gte")
    max_magnitude = filters.NumberFilter("preferred_magnitude__value", "lte")
    min_depth_km = filters.NumberFilter("preferred_origin__depth_km", "gte")
    max_depth_km = filters.NumberFilter("preferred_origin__depth_km", "lte")
    type = filters.MultipleChoiceFilter(choices=Event.Type.choices, distinct=False)
    likely_type = filters.MultipleChoiceFilter(
        choices=Event.Type.choices,
        method="of_likely_type",
        distinct=False,
        help_text="The type, or the suggested one where none is set.",
    )
    zone = filters.CharFilter(method="in_zone", help_text="By its name. It needs a network.")
    area = filters.CharFilter(method="in_area", help_text="Corners, as LAT,LON,LAT,LON,LAT,LON…")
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

    def of_likely_type(self, events: EventQuerySet, name: str, value: list[str]) -> EventQuerySet:
        unset = Q(type=Event.Type.UNKNOWN)
        return events.filter((Q(type__in=value) & ~unset) | (unset & Q(suggested_type__in=value)))

    def in_zone(self, events: EventQuerySet, name: str, value: str) -> EventQuerySet:
        networks = networks_for(self.request.user, Right.VIEW)
        network = networks.filter(slug=self.form.cleaned_data["network"].lower()).first()
        if zone := network and network.zones.filter(name=value).first():
            return in_zone(events, zone)
        raise InputError(f"Name a network that has a zone {value!r}.")

    def in_area(self, events: EventQuerySet, name: str, value: str) -> EventQuerySet:
        return in_outline(events, parse_outline(value))
