"""How a monitor is doing now."""

import time
from dataclasses import dataclass

from django.db import models

from processing.slopes import alerting
from processing.slopes.asking import awaited_hours
from processing.slopes.models import Change, Monitor
from processing.slopes.pairing import channels_of
from processing.slopes.tasks import MONITOR
from processing.slopes.watching import plannable_ns
from stations.spans import Span, merged, within

# Of the shortest period. Below it, an offset is as likely to be noise as a clock.
_CLOCK_SHARE = 0.2


class State(models.TextChoices):
    DROP = "drop", "Velocity drop"
    BLIND = "blind"
    FALLEN = "fallen", "Down, no alert yet"
    PAUSED = "paused"
    WORKING = "working"
    ENDED = "ended"
    WAITING = "waiting", "Gathering data"
    WATCHING = "watching", "No drop"


STATES = State.choices


@dataclass(frozen=True)
class Status:
    """`progress` is the share of its time that is worked through."""

    state: State
    remark: str
    progress: float
    has_failed: bool
    newest: Change | None
    awaited_hours: dict[str, float]
    wrong_clocks_s: dict[str, float]


def status_of(monitor: Monitor) -> Status:
    pairs, progress = monitor.named_pairs(), _progress(monitor)
    newest = alerting.watched(monitor).first()
    least_s = _CLOCK_SHARE / monitor.high_hz
    clocks_s = newest.clocks_s if newest else {}
    return Status(
        *_state(monitor, progress),
        progress=progress,
        has_failed=MONITOR.owed(monitor.pk).stopped().exists(),
        newest=newest,
        awaited_hours=awaited_hours(monitor, channels_of(pairs)) if monitor.is_active else {},
        wrong_clocks_s={code: gain for code, gain in clocks_s.items() if abs(gain) > least_s},
    )


def _state(monitor: Monitor, progress: float) -> tuple[State, str]:
    """It says that there is no drop only when it could have seen one."""
    now_ns = time.time_ns()
    if not monitor.is_active:
        return State.PAUSED, "It asks for nothing, measures nothing and raises no alert."
    blind = alerting.lasting(monitor, "blind")
    if alerting.lasting(monitor, "drop"):
        return State.DROP, " ".join([alerting.drop_text(monitor), *([blind.text] if blind else [])])
    if blind:
        return State.BLIND, blind.text
    if not monitor.is_watching:
        return (State.WORKING if progress < 1 else State.ENDED), ""
    if not alerting.is_sighted(monitor, now_ns):
        is_behind = progress < 1
        return (State.WORKING, "") if is_behind else (State.WAITING, _not_yet(monitor, now_ns))
    if monitor.unmeasured_ns is not None and progress < 1:
        return State.WORKING, ""
    if monitor.down_pairs >= monitor.rule.pairs_needed(monitor.pairs.count()):
        wait = f"An alert follows once that has lasted {monitor.alert_hours:g} h."
        return State.FALLEN, f"{alerting.fall_text(monitor)} {wait} {alerting.CAUTION}"
    if alerting.has_baseline(monitor):
        return State.WATCHING, ""
    return State.WAITING, "It has too few values so far to tell a drop from the usual level."


def _not_yet(monitor: Monitor, now_ns: int) -> str:
    if now_ns < alerting.ready_ns(monitor):
        return "Its first value needs a moving stack and a reference."
    return f"Too few pairs have a recent value. {alerting.why_blind(monitor, now_ns)}"


def _progress(monitor: Monitor) -> float:
    whole = Span(monitor.span.start_ns, plannable_ns(monitor))
    reached_ns = min(monitor.planned_ns, monitor.unmeasured_ns or monitor.planned_ns)
    owed = [Span(*row) for row in monitor.uncorrelated.values_list("start_ns", "end_ns")]
    left = merged(within(whole, [*owed, Span(reached_ns, whole.end_ns)]))
    left_ns = sum(span.length_ns for span in left)
    # The step that has just ended is not worth a progress bar.
    return (
        1.0 if left_ns <= monitor.step_ns * monitor.is_watching else 1 - left_ns / whole.length_ns
    )
