"""Stretches of time, in nanoseconds since 1970."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Span:
    start_ns: int
    end_ns: int

    @property
    def length_ns(self) -> int:
        return self.end_ns - self.start_ns


def within(window: Span, spans: list[Span]) -> list[Span]:
    """The parts of the spans that lie in the window."""
    cut = (Span(max(s.start_ns, window.start_ns), min(s.end_ns, window.end_ns)) for s in spans)
    return [span for span in cut if span.length_ns > 0]


def merged(spans: list[Span], within_ns: int = 0) -> list[Span]:
    """The spans in order, those that overlap or lie this close made one."""
    result: list[Span] = []
    for span in sorted(spans, key=lambda span: span.start_ns):
        if result and span.start_ns <= result[-1].end_ns + within_ns:
            result[-1] = Span(result[-1].start_ns, max(result[-1].end_ns, span.end_ns))
        else:
            result.append(span)
    return result


def uncovered(wanted: Span, spans: list[Span]) -> list[Span]:
    """The parts of the wanted span that none of the spans covers."""
    gaps = []
    reached_ns = wanted.start_ns
    for span in [*merged(spans), Span(wanted.end_ns, wanted.end_ns)]:
        if reached_ns < (stop_ns := min(span.start_ns, wanted.end_ns)):
            gaps.append(Span(reached_ns, stop_ns))
        reached_ns = max(reached_ns, span.end_ns)
    return gaps
