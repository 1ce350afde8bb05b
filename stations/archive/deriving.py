"""Making the 50 Hz stream and the peaks from imported full-rate data, as an agent would have."""

from rsn.clock import SECOND_NS
from rsn_agent import protocol
from rsn_agent import streams as agent_streams
from rsn_agent.decimation import decimate, reach_ns
from rsn_agent.peaks import peaks_of
from stations import streams
from stations.archive import coverage
from stations.archive.filing import file_directly
from stations.archive.reading import read
from stations.ingest.parsing import interleaved
from stations.models import Stream
from stations.spans import Span, uncovered

_RATE_HZ = protocol.CONTINUOUS_RATE_HZ
_SAMPLES_AT_A_TIME = 2_000_000


def derive_continuous(recorded: Stream, rate_hz: float, span: Span) -> None:
    """Wherever in the span the channel's continuous stream has nothing yet."""
    if rate_hz <= _RATE_HZ:
        streams.mark_continuous(recorded)
        return
    continuous = streams.decimated_stream(recorded.channel, _RATE_HZ, protocol.FILTER_VERSION)
    streams.mark_continuous(continuous)
    step_ns = round(_SAMPLES_AT_A_TIME / rate_hz) * SECOND_NS
    for gap in uncovered(span, coverage.stored([continuous], span)[continuous.pk]):
        for start_ns in range(gap.start_ns, gap.end_ns, step_ns):
            _derive(recorded, continuous, rate_hz, start_ns, min(start_ns + step_ns, gap.end_ns))


def _derive(
    recorded: Stream, continuous: Stream, rate_hz: float, start_ns: int, end_ns: int
) -> None:
    margin_ns = 2 * reach_ns(_RATE_HZ)
    around = read(recorded, start_ns - margin_ns, end_ns + margin_ns)
    fast = [segment for segment in around if segment.rate_hz > _RATE_HZ]
    file_directly(continuous, decimate(fast, touching_ns=(start_ns, end_ns)))
    span = agent_streams.Span(agent_streams.Stream("", "", rate_hz), start_ns, end_ns)
    peaks = [interleaved(one) for one in peaks_of(span, fast)]
    file_directly(streams.peaks_stream(recorded.channel), peaks)
