"""The report of a period."""

from collections.abc import Sequence
from typing import Any

from processing.vibration.curves import telling_swing
from processing.vibration.models import Verdict
from processing.vibration.periods import Period, SiteOutcome, outcome_at
from processing.vibration.reports import charts, wording
from processing.vibration.reports.wording import figure, local, verdict_text
from rsn.clock import SECOND_NS, from_ns
from stations.models import Site

_MOST_LISTED, _LARGEST, _MOST_GAPS = 300, 10, 10


def period_report(period: Period, sites: Sequence[Site]) -> bytes:
    paper = wording.start(
        period.network, f"Ground vibration, {period.first_day} to {period.last_day}"
    )
    if period.is_running:
        end = local(period.network, from_ns(period.span.end_ns))
        paper.text(f"The period is not over. Its verdicts hold for the time up to {end}.")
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
                "≥ " * (not one.is_whole) + figure(one.largest.ppv_vector_mm_s)
                if one.largest
                else "–",
            ]
            for one in outcomes
        ],
    )
    for one in outcomes:
        paper.heading(f"{one.site} {one.site.name}")
        _limits(paper, one)
        limits = [own.limit for own in one.limits]
        swings = [(row, *swing) for row in one.records if (swing := telling_swing(row, limits))]
        charts.over_time(paper, period, one)
        charts.against_frequency(paper, swings, limits)
        _gaps(paper, period, one)
        _records(paper, period, one)
    return wording.finish(paper, sites, period.first_day, period.last_day)


def _limits(paper: Any, outcome: SiteOutcome) -> None:
    rows = []
    for one in outcome.limits:
        limit, dates = one.limit, f"from {one.limit.first_day}"
        dates += f" to {limit.last_day}" if limit.last_day else ""
        unchecked = " It has not been checked against the licence." * (not limit.is_checked)
        tally = f"Records that complied: {one.counts[Verdict.COMPLIED]}."
        found = " ".join([f"{verdict_text(one.verdict).upper()}.", tally, *one.reasons])
        rows.append([f"{limit}, {dates}", limit.terms + unchecked, found])
    if rows:
        paper.table({"Limit": 2, "Terms": 4, "Verdict": 4}, rows)


def _gaps(paper: Any, period: Period, outcome: SiteOutcome) -> None:
    longest = sorted(outcome.gaps, key=lambda gap: -gap.length_ns)[:_MOST_GAPS]
    rows = [
        [
            *(local(period.network, from_ns(at)) for at in (gap.start_ns, gap.end_ns)),
            _length(gap.length_ns),
        ]
        for gap in sorted(longest, key=lambda gap: gap.start_ns)
    ]
    if longest:
        whole = _length(sum(gap.length_ns for gap in outcome.gaps))
        some = f", of which these are the longest {_MOST_GAPS}" * (len(outcome.gaps) > _MOST_GAPS)
        paper.caption(f"Not monitored for {whole}. Gaps: {len(outcome.gaps)}{some}.")
        paper.table({"From": 1, "To": 1, "Length": 1}, rows)


def _length(length_ns: int) -> str:
    seconds = length_ns / SECOND_NS
    return f"{figure(seconds)} s" if seconds < 600 else f"{seconds / 3600:.2f} h"


def _records(paper: Any, period: Period, outcome: SiteOutcome) -> None:
    notable = [
        one for one in outcome.records if one.is_over or one.verdict not in (None, Verdict.COMPLIED)
    ]
    notable.sort(key=lambda one: (one.verdict != Verdict.EXCEEDED, not one.is_over))
    largest = sorted(outcome.records, key=lambda one: -(one.ppv_vector_mm_s or 0))[:_LARGEST]
    if listed := sorted({*notable[:_MOST_LISTED], *largest}, key=lambda one: one.time):
        paper.caption(
            f"{len(listed)} of its {len(outcome.records)} records: "
            "the largest, and those over a level or not judged."
        )
        wording.record_table(paper, period.network, listed)
