"""The report of a period."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any
from zoneinfo import ZoneInfo

from processing.vibration.models import Standing, Verdict
from processing.vibration.periods import Period, SiteOutcome, outcome_at
from processing.vibration.reports import wording
from processing.vibration.reports.wording import figure, local, verdict_text
from rsn.clock import SECOND_NS, from_ns
from stations.models import Site

_MOST_LISTED, _LARGEST, _MOST_GAPS = 300, 10, 10


def period_report(period: Period, sites: Sequence[Site]) -> bytes:
    paper = wording.start(
        period.network, f"Ground vibration, {period.first_day} to {period.last_day}"
    )
    paper.text(f"It covers the time up to {local(period.network, from_ns(period.span.end_ns))}.")
    outcomes = [outcome_at(site, period) for site in sites]
    paper.table(
        {
            "Site": 3,
            "Verdict": 2,
            "Monitored": 1.3,
            "Records": 1.1,
            "Largest vector peak (mm/s)": 2,
        },
        [
            [
                f"{one.site} {one.site.name}",
                verdict_text(one.verdict),
                f"{one.monitored_percent:g}%",
                len(one.records),
                figure(one.largest.ppv_vector_mm_s if one.largest else None, one.largest),
            ]
            for one in outcomes
        ],
    )
    for one in outcomes:
        paper.heading(f"{one.site} {one.site.name}")
        _limits(paper, one)
        _gaps(paper, period, one)
        _chart(paper, period, one)
        _records(paper, period, one)
    return wording.finish(paper, sites, period.first_day, period.last_day)


def _limits(paper: Any, outcome: SiteOutcome) -> None:
    for one in outcome.limits:
        limit, dates = one.limit, f"from {one.limit.first_day}"
        dates += f" to {limit.last_day}" if limit.last_day else ""
        unchecked = " It has not been checked against the licence." * (not limit.is_checked)
        paper.text(f"{limit}, {dates}: {limit.terms}{unchecked}")
        tally = f"Records that complied: {one.counts[Verdict.COMPLIED]}."
        paper.text(" ".join([f"{verdict_text(one.verdict).upper()}.", tally, *one.reasons]))


def _gaps(paper: Any, period: Period, outcome: SiteOutcome) -> None:
    longest = sorted(outcome.gaps, key=lambda gap: -gap.length_ns)[:_MOST_GAPS]
    times = (
        " to ".join(local(period.network, from_ns(at)) for at in (gap.start_ns, gap.end_ns))
        for gap in sorted(longest, key=lambda gap: gap.start_ns)
    )
    if longest:
        hours = sum(gap.length_ns for gap in outcome.gaps) / SECOND_NS / 3600
        paper.text(
            f"Not monitored for {hours:.2f} h. Gaps: {len(outcome.gaps)}. "
            f"The longest: {'; '.join(times)}."
        )


def _chart(paper: Any, period: Period, outcome: SiteOutcome) -> None:
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

    measured = [one for one in outcome.records if one.ppv_vector_mm_s]
    if not measured:
        return
    [axes], zone = paper.figure(height_mm=48), ZoneInfo(period.network.time_zone)
    for is_final, marker, label in ((True, "o", "Final"), (False, "^", "At least")):
        if own := [one for one in measured if (one.standing == Standing.FINAL) == is_final]:
            axes.plot(
                [o.time for o in own], [o.ppv_vector_mm_s for o in own], marker, ms=3, label=label
            )
    start, end = (
        period.midnight(period.first_day),
        period.midnight(period.last_day + timedelta(days=1)),
    )
    for limit in (one.limit for one in outcome.limits if one.limit.level_mm_s):
        last = period.midnight((limit.last_day or period.last_day) + timedelta(days=1))
        axes.hlines(
            limit.level_mm_s, period.midnight(limit.first_day), last, "#b3261e", linewidth=1
        )
    for first, last in outcome.gap_times[:500]:
        axes.axvspan(first, last, color="#dde1e4", linewidth=0)
    axes.xaxis.set_major_locator(locator := AutoDateLocator(tz=zone))
    axes.xaxis.set_major_formatter(ConciseDateFormatter(locator, tz=zone, show_offset=False))
    axes.set(yscale="log", xlim=(start, end), ylabel="Vector peak (mm/s)")
    axes.set_xlabel("Grey: not monitored. Red: a limit's level.")
    axes.legend(fontsize=7)


def _records(paper: Any, period: Period, outcome: SiteOutcome) -> None:
    notable = [
        one for one in outcome.records if one.is_over or one.verdict not in (None, Verdict.COMPLIED)
    ]
    notable.sort(key=lambda one: (one.verdict != Verdict.EXCEEDED, not one.is_over))
    largest = sorted(outcome.records, key=lambda one: -(one.ppv_vector_mm_s or 0))[:_LARGEST]
    if listed := sorted({*notable[:_MOST_LISTED], *largest}, key=lambda one: one.time):
        paper.text(
            f"{len(listed)} of its {len(outcome.records)} records: "
            "the largest, and those over a level or not judged."
        )
        wording.record_table(paper, period.network, listed)
