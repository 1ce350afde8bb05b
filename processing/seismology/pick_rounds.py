"""Where picks are sought: first at the triggers, and then where a location predicts them."""

from collections.abc import Mapping, Sequence

from processing.seismology.arrival_windows import Expected, expected_arrivals
from processing.seismology.location import LocationError
from processing.seismology.onsets import Onset, pick_p, pick_s
from processing.seismology.pick_fitting import Fitter, Located
from processing.seismology.recording import SECOND_NS, Recording, to_ns
from processing.seismology.trigger import Trigger

# A trigger lags an emergent onset by more than it can lead a sharp one.
_BEFORE_TRIGGER_NS, _AFTER_TRIGGER_NS = to_ns(0.5), to_ns(0.25)

Triggers = Sequence[Trigger]


def picked_again(located: Located, fitter: Fitter, foreign: Triggers) -> Located:
    """P and then S at every site, near the times that a location predicts."""
    recordings, picked = list(fitter.recordings.values()), {o.site for o in located.onsets}
    arrivals = expected_arrivals(located.location, recordings, picked, fitter.network)
    triggered = {onset.site: onset for onset in fitter.first_onsets if onset.phase == "P"}
    p_onsets, s_onsets = [], []
    for recording, expected in zip(recordings, arrivals, strict=True):
        p = _p_onset(recording, expected, triggered.get(recording.site))
        p_ns = p.time_ns if p else expected.p_ns
        s = _s_onset(recording, expected, p_ns, foreign) if p or recording.timed else None
        p_onsets += [p] if p else []
        s_onsets += [s] if s else []
    try:
        if len(triggered) == len(fitter.first_onsets) or len(p_onsets) > 4:
            return fitter.with_s(fitter.without_misfits(fitter.locate(p_onsets)), s_onsets)
    except LocationError:
        pass
    # P is too weak to stand by itself.
    return fitter.without_misfits(fitter.locate([*p_onsets, *s_onsets]))


def _p_onset(recording: Recording, expected: Expected, triggered: Onset | None) -> Onset | None:
    """A pick at a trigger stands if it is near the prediction.

    Looking again just after it would find some later swing that suits the location better.
    """
    earliest_ns, latest_ns = expected.p_window()
    if triggered:
        near = earliest_ns - _BEFORE_TRIGGER_NS <= triggered.time_ns <= latest_ns
        if near or not recording.timed:
            return triggered
    return pick_p(recording, earliest_ns, latest_ns)


def _s_onset(
    recording: Recording, expected: Expected, p_ns: int, foreign: Triggers
) -> Onset | None:
    """If the clearest rise is the next event's P wave, S is sought before it."""
    earliest_ns, latest_ns = expected.s_window(p_ns)
    onset = pick_s(recording, earliest_ns, latest_ns, p_ns)
    if onset and (theirs := next((one for one in foreign if is_at(onset, one)), None)):
        latest_ns = min(onset.time_ns, theirs.time_ns) - _BEFORE_TRIGGER_NS
        return pick_s(recording, earliest_ns, latest_ns, p_ns) if latest_ns > earliest_ns else None
    return onset


def is_at(onset: Onset, trigger: Trigger) -> bool:
    apart_ns = abs(onset.time_ns - trigger.time_ns)
    return onset.site == trigger.site and apart_ns <= _BEFORE_TRIGGER_NS + to_ns(trigger.error_s)


def near_triggers(
    p: Triggers, s: Triggers, by_site: Mapping[str, Recording]
) -> tuple[list[Onset], list[Onset]]:
    """The P onsets and the S onsets that can be picked at the triggers."""
    found = (pick_p(by_site[one.site], *_window(one)) for one in sorted(p, key=lambda t: t.site))
    p_onsets, s_onsets = [onset for onset in found if onset], []
    p_ns = {onset.site: onset.time_ns for onset in p_onsets}
    for one in sorted(s, key=lambda one: one.site):
        earliest_ns, latest_ns = _window(one)
        quiet_ns = p_ns.get(one.site, earliest_ns - SECOND_NS // 2)
        earliest_ns = max(earliest_ns, (quiet_ns + one.time_ns) // 2)
        if onset := pick_s(by_site[one.site], earliest_ns, latest_ns, quiet_ns):
            s_onsets.append(onset)
    return p_onsets, s_onsets


def _window(trigger: Trigger) -> tuple[int, int]:
    time_ns, error_ns = trigger.time_ns, to_ns(trigger.error_s)
    return time_ns - error_ns - _BEFORE_TRIGGER_NS, time_ns + error_ns + _AFTER_TRIGGER_NS
