"""Any method, as steps that can be done one at a time."""

from collections.abc import Iterable
from dataclasses import replace
from types import ModuleType

from processing.surveys.measuring import array, polarization, ratios
from processing.surveys.measuring.task import Cue, Onset, Outcome, Task
from processing.surveys.method_settings import RatioSettings, Settings
from rsn.clock import to_ns
from rsn.errors import InputError

_METHODS: dict[str, ModuleType] = {"polarization": polarization, "ratios": ratios, "array": array}


def steps_of(task: Task[Settings]) -> list[str]:
    return _METHODS[task.settings.name].steps(task)


def do_step(task: Task[Settings], step: str) -> Outcome:
    """A station that cannot be measured gets a note, and holds up no other."""
    try:
        outcome = _METHODS[task.settings.name].measure(task, step)
    except InputError as error:
        station = step if step in task.source.places else ""
        return Outcome(station, task.source.places.get(station), None, (str(error),))
    if outcome.station and not outcome.place and any(task.source.places.values()):
        note = f"{step} is not in the station table for that time, so its north is taken as true."
        return replace(outcome, notes=(*outcome.notes, note))
    return outcome


def marked_cues(settings: Settings) -> list[Cue]:
    return [
        _cue(f"The window at {one.start:%Y-%m-%d %H:%M:%S %Z}", to_ns(one.start), to_ns(one.end))
        for one in (settings.marks if isinstance(settings, RatioSettings) else ())
    ]


def notes_of(outcomes: Iterable[Outcome]) -> list[str]:
    return list(dict.fromkeys(note for one in outcomes for note in one.notes))


def _cue(name: str, start_ns: int, end_ns: int) -> Cue:
    return Cue(name, (end_ns - start_ns) / 1e9, lambda station: Onset(start_ns, start_ns))
