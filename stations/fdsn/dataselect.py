"""FDSN dataselect: waveforms as miniSEED, streamed."""

from collections import defaultdict
from itertools import chain

from django.http import HttpRequest, StreamingHttpResponse
from django.http.response import HttpResponseBase

from rsn.clock import DAY_NS, SECOND_NS
from stations.access import Visitor, waveform_sites_for
from stations.archive import coverage
from stations.archive.downloads import CONTENT_TYPE, as_miniseed
from stations.fdsn.selections import CODES, Selection, read_request
from stations.fdsn.service import NO_DATA, Parameter, Service, TooMuchError
from stations.fdsn.values import number
from stations.models import Stream
from stations.spans import Span, merged

# About 2 GB of 50 Hz data
MOST_STREAM_DAYS = 400
SERVICE = Service(
    "dataselect",
    "1.1.0",
    (
        Parameter("starttime", "start", "xs:dateTime", is_required=True),
        Parameter("endtime", "end", "xs:dateTime", is_required=True),
        *CODES,
        # The archive has one version of everything, so that is the best whichever is asked for.
        Parameter("quality", default="B", options=("B", "D", "M", "Q", "R", "*")),
        Parameter("minimumlength", type="xs:double", default="0"),
        Parameter.flag("longestonly"),
        Parameter("format", default="miniseed", options=("miniseed",)),
        NO_DATA,
    ),
    (CONTENT_TYPE,),
)


def query(request: HttpRequest, visitor: Visitor) -> HttpResponseBase:
    given, selections = read_request(SERVICE, request)
    pieces = as_miniseed(_spans(visitor, selections, given))
    if (first := next(pieces, None)) is None:
        return SERVICE.no_data(request, given)
    saved_as = {"Content-Disposition": 'attachment; filename="waveforms.mseed"'}
    return StreamingHttpResponse(chain([first], pieces), CONTENT_TYPE, headers=saved_as)


def _spans(
    visitor: Visitor, selections: list[Selection], given: dict[str, str]
) -> dict[Stream, list[Span]]:
    visible = Stream.objects.filter(site__in=waveform_sites_for(visitor))
    streams = visible.exclude(kind=Stream.Kind.PEAKS).select_related("site")
    by_codes = {stream.codes: stream for stream in streams}
    shortest_ns = (number(given, "minimumlength", least=0) or 0) * SECOND_NS
    wanted: dict[Stream, list[Span]] = defaultdict(list)
    for selection in selections:
        chosen = [by_codes[codes] for codes in sorted(filter(selection.matches, by_codes))]
        stored = coverage.stored(chosen, selection.window) if chosen else {}
        for stream in chosen:
            spans = [span for span in stored[stream.pk] if span.length_ns >= shortest_ns]
            if given["longestonly"] == "true":
                spans = sorted(spans, key=lambda span: span.length_ns)[-1:]
            wanted[stream] = merged(wanted[stream] + spans)
    days = sum(span.length_ns for spans in wanted.values() for span in spans) / DAY_NS
    if days > MOST_STREAM_DAYS:
        raise TooMuchError(
            f"That is {days:,.0f} days of data over all its channels, and the limit is "
            f"{MOST_STREAM_DAYS}. Ask for it in parts."
        )
    return wanted
