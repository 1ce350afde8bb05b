"""The job that takes a run from waiting to done, a step at a turn."""

import time
from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from processing.surveys import asking, history
from processing.surveys.event_cues import event_cues
from processing.surveys.measuring.steps import do_step, marked_cues, steps_of
from processing.surveys.measuring.task import Task
from processing.surveys.method_settings import RatioSettings
from processing.surveys.models import Run
from processing.surveys.packing import pack, to_plain, unpack
from processing.surveys.sources.archive import ArchiveSource
from processing.surveys.tasks import RUN
from processing.surveys.uploads import source_of
from rsn.errors import InputError
from rsn.ledger.claims import Claim

_LOOK_AGAIN_LIMITS_S = (3, 300)
_TELL_EVERY_S = 1


class _CancelledError(Exception):
    pass


def work_on_run(claim: Claim) -> None:
    rows = Run.objects.filter(pk=claim.key, state__in=Run.UNFINISHED)
    if (run := rows.select_related("study__network", "study__survey").first()) is None:
        return
    try:
        if run.state == Run.State.RUNNING:
            _step(claim, run, rows)
        else:
            _begin(claim, run, rows)
    except _CancelledError:
        pass
    except InputError as error:
        with claim.finishing():
            rows.update(state=Run.State.FAILED, remark=str(error), finished_at=timezone.now())


def _begin(claim: Claim, run: Run, rows: QuerySet[Run]) -> None:
    waited = timezone.now() - max(run.created_at, run.end)
    wanted = asking.ask_and_wait(run)
    if wanted and run.will_wait and waited < asking.PATIENCE:
        least_s, most_s = _LOOK_AGAIN_LIMITS_S
        with claim.finishing():
            if rows.update(state=Run.State.WAITING, remark=f"Waiting for {wanted}."):
                _owe(claim, run, min(max(abs(waited.total_seconds()) / 5, least_s), most_s))
        return
    task = _task(run, lambda share: None)
    steps, reference = steps_of(task), getattr(task.settings, "reference", "")
    begun = {"steps": steps, "reference_place": to_plain(task.source.places.get(reference))}
    remark = f"It went on without waiting for {wanted}." if wanted else ""
    with claim.finishing():
        if rows.update(state=Run.State.RUNNING, remark=remark, **begun):
            _owe(claim, run)
            if wanted:
                asking.stop_asking(run)


def _step(claim: Claim, run: Run, rows: QuerySet[Run]) -> None:
    steps, done, told = run.steps or [], run.findings.count(), time.monotonic()

    def tick(share: float) -> None:
        nonlocal told
        if time.monotonic() - told >= _TELL_EVERY_S:
            told = time.monotonic()
            if not rows.update(progress=(done + share) / len(steps)):
                raise _CancelledError

    outcome = do_step(_task(run, tick), steps[done])
    with claim.finishing():
        if not rows.update(progress=(done + 1) / len(steps)):
            return
        run.findings.create(
            step=done, is_measured=outcome.result is not None, outcome=pack(outcome)
        )
        history.record(run, outcome)
        if done + 1 < len(steps):
            _owe(claim, run)
        else:
            _finish(run, rows)


def _finish(run: Run, rows: QuerySet[Run]) -> None:
    ending: dict[str, Any] = {"state": Run.State.DONE}
    if not run.findings.filter(is_measured=True).exists():
        why = " ".join(unpack(run.findings.all()[0].outcome).notes[-2:])
        ending = {"state": Run.State.FAILED, "remark": f"Nothing could be measured. {why}"}
    rows.update(finished_at=timezone.now(), **ending)
    history.watch(run)


def _task(run: Run, tick: Callable[[float], None]) -> Task:
    study, settings = run.study, run.study.settings
    sites = study.network.sites.filter(code__in=study.stations)
    source = source_of(study.survey) if study.survey else ArchiveSource(sites, run.start)
    stations = [one for one in study.stations if one in source.places]
    if not stations:
        raise InputError("None of its stations is there any longer.")
    cues = marked_cues(settings)
    if isinstance(settings, RatioSettings) and settings.signal == "events":
        cues = event_cues(run, settings, source)
    return Task(settings, source, stations, run.window, cues, tick)


def _owe(claim: Claim, run: Run, delay_s: float = 0) -> None:
    RUN.owe(run.pk, run.study.network.slug, delay_s, claim.work.urgency)
