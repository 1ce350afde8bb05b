"""Pages of records, as quick with a million as with a few."""

import re
from typing import Any

from rest_framework import pagination
from rest_framework.request import Request
from rest_framework.utils.urls import replace_query_param

from processing.events.models.events import ID_PATTERN
from processing.vibration.models import Record
from processing.vibration.models.records import RecordQuerySet
from processing.vibration.visibility import scopes_of
from rsn.api import Paging
from rsn.clock import from_ns, to_ns
from rsn.errors import InputError


class RecordPaging(pagination.CursorPagination):
    """Forwards from the last row's time and id, since all of an event's records have one time.

    There is no count, which with a million rows would take longer than the page.
    """

    page_size, page_size_query_param = Paging.page_size, "page_size"

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> Any:
        size = Paging().get_page_size(request)
        ids = _beyond(queryset, request.query_params.get("cursor")).values_list("pk", flat=True)
        # Each site or network gives a page from its index. Together, all rows would be sorted.
        found = [pk for scope in scopes_of(request.user) for pk in ids.filter(scope)[: size + 1]]
        rows = list(Record.objects.filter(pk__in=found).with_names()[: size + 1])
        self._next = None
        if len(rows) > size:
            # Not its row's number, which counts the records of every network.
            cursor = f"{to_ns(rows[size - 1].time)}_{rows[size - 1].public_id}"
            self._next = replace_query_param(request.build_absolute_uri(), "cursor", cursor)
        return rows[:size]

    def get_next_link(self) -> str | None:
        return self._next

    def get_previous_link(self) -> None:
        return None


def _beyond(rows: RecordQuerySet, cursor: str | None) -> RecordQuerySet:
    if not cursor:
        return rows
    parts = re.fullmatch(rf"(-?\d{{1,19}})_({ID_PATTERN})", cursor)
    last = parts and Record.objects.filter(public_id=parts[2]).values_list("pk", flat=True).first()
    if not (parts and last):
        raise InputError("That cursor is not from this list. Follow `next`.")
    time = from_ns(int(parts[1]))
    return rows.filter(time__lte=time).exclude(time=time, pk__gte=last)
