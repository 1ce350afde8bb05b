"""Looking through stored data for shaking that could not be noticed when it came.

Its sensor may have had no response or a wrong one, or the threshold may have been higher.
"""

from processing.events.detecting import listen
from processing.vibration.screening import keep_shaking, loud_spans
from processing.vibration.tasks import mark_stale, owe_screening
from rsn.clock import SECOND_NS
from rsn.ledger.claims import Claim
from stations.archive import coverage
from stations.equipment import with_sensors
from stations.models import Network, Site
from stations.spans import Span, merged

_PIECE_NS = 600 * SECOND_NS
_PIECES_IN_A_TURN = 36
# For the filter to settle
_LEAD_NS = 10 * SECOND_NS


def rescreen_some(claim: Claim) -> None:
    """The newest data first. What is left is owed anew."""
    network_id, site_id, start_ns, end_ns = map(int, claim.key.split(":"))
    network = Network.objects.get(pk=network_id)
    site = with_sensors(Site.objects.all()).get(pk=site_id)
    stored = coverage.stored(list(site.streams.filter(is_continuous=True)), Span(start_ns, end_ns))
    pieces = [
        Span(at_ns, min(at_ns + _PIECE_NS, span.end_ns))
        for span in merged([one for spans in stored.values() for one in spans], _LEAD_NS)
        for at_ns in range(span.start_ns, span.end_ns, _PIECE_NS)
    ]
    turn = pieces[-_PIECES_IN_A_TURN:]
    loud = []
    for span in turn:
        if heard := listen(site, Span(span.start_ns - _LEAD_NS, span.end_ns + SECOND_NS)):
            loud += loud_spans(network, site, span, *heard)
    with claim.finishing():
        keep_shaking(network, site, loud)
        mark_stale(network, loud, site=site)
        if len(pieces) > len(turn):
            owe_screening(network, site, Span(start_ns, turn[0].start_ns))
