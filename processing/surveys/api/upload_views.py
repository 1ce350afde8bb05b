"""Files are put as they are, one to a request, so that no form's limits apply."""

from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from processing.surveys import results, uploads
from processing.surveys.api.entries import TableReadingSerializer
from processing.surveys.models import Survey
from rsn.errors import InputError
from rsn.tables import table_options
from rsn.tables.limits import MAX_FILE_BYTES
from stations.access import Right
from stations.api.permissions import require

_BYTES = {"application/octet-stream": OpenApiTypes.BINARY}


class FileView(APIView):
    @extend_schema(request=_BYTES, responses={200: None, 201: None})
    def put(self, request: Request, id: str, name: str) -> Response:
        """Add up to 500 MB of miniSEED. 200 means that the survey had it already. For analysts."""
        survey, size_bytes = _opened(self, id)
        is_new = uploads.add_file(survey, _printable(name), size_bytes, request.read)
        return Response(status=201 if is_new else 200)


class StationsView(APIView):
    @extend_schema(request=_BYTES, parameters=[TableReadingSerializer], responses={200: None})
    def put(self, request: Request, id: str, name: str) -> Response:
        """Set the station table, or StationXML, of up to 50 MB. For analysts."""
        survey, _ = _opened(self, id)
        given = TableReadingSerializer(data=request.query_params)
        given.is_valid(raise_exception=True)
        options = table_options(given.validated_data, survey.network.time_zone)
        uploads.set_stations(survey, request.read(MAX_FILE_BYTES + 1), _printable(name), options)
        return Response()


def _opened(view: APIView, public_id: str) -> tuple[Survey, int]:
    survey = get_object_or_404(results.surveys_for(view.request.user), public_id=public_id)
    require(view, Right.ANALYSE, survey.network)
    length = view.request.headers.get("Content-Length", "")
    if not (length.isdecimal() and len(length) < 19 and int(length)):
        raise InputError("The file is empty, or was sent without a Content-Length.")
    return survey, int(length)


def _printable(name: str) -> str:
    return "".join(filter(str.isprintable, name))
