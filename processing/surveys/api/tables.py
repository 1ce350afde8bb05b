"""A table of results as pages of JSON or as CSV. It can be long, so it is never held whole."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, cast

from django.http import StreamingHttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from processing.surveys.api.entries import ChoiceSerializer
from processing.surveys.api.serializers import RowsSerializer
from processing.surveys.reports.report import Row
from rsn.api import Paging
from rsn.output import as_text

Rows = Callable[[], Iterator[Row]]
_ROWS_AT_ONCE = 2000


class _Lazy:
    def __init__(self, rows: Rows) -> None:
        self._rows = rows

    def __len__(self) -> int:
        return sum(1 for _ in self._rows())

    def __getitem__(self, part: slice) -> list[Row]:
        return list(islice(self._rows(), part.start, part.stop))


class TableView(APIView):
    """Subclasses give the rows, and a name for the file."""

    def rows(self, request: Request, **path: str) -> tuple[Rows, str]:
        raise NotImplementedError

    def get(self, request: Request, **path: str) -> Response | StreamingHttpResponse:
        rows, name = self.rows(request, **path)
        if request.path.endswith(".csv"):
            saved_as = {"Content-Disposition": f'attachment; filename="{name}.csv"'}
            return StreamingHttpResponse(_csv(rows()), "text/csv; charset=utf-8", headers=saved_as)
        paging = Paging()
        return paging.get_paginated_response(
            paging.paginate_queryset(cast(Any, _Lazy(rows)), request)
        )

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force=True)


def json_schema(name: str) -> Callable:
    paging = [OpenApiParameter(one, int) for one in ("page", "page_size")]
    schema = extend_schema(name, [ChoiceSerializer, *paging], responses=RowsSerializer)
    return extend_schema_view(get=schema)


def csv_schema(name: str) -> Callable:
    text = {(200, "text/csv"): OpenApiTypes.STR}
    return extend_schema_view(get=extend_schema(name, [ChoiceSerializer], responses=text))


def _csv(rows: Iterator[Row]) -> Iterator[str]:
    is_first = True
    while some := list(islice(rows, _ROWS_AT_ONCE)):
        text = as_text(some, "csv")
        yield text if is_first else text.partition("\n")[2]
        is_first = False
