"""What catalogues call our types and states, and the remarks that QuakeML has no field for."""

from functools import lru_cache

from processing.events.models import Event
from rsn.tables.units import words

Type, State = Event.Type, Event.State
TYPES: dict[str, str] = {
    Type.MINING_INDUCED: "induced or triggered event",
    Type.BLAST: "mining explosion",
    Type.EARTHQUAKE: "earthquake",
    Type.NOISE: "other event",
}
FIXED_DEPTH = "operator assigned"
SIMULATED = "Simulated: this event did not happen."
PROVISIONAL = "Provisional: from 50 Hz data."
LOWER_BOUND = "A lower bound: only cut-short or vertical data could be used."
AT_EDGE = "It was at the edge of the volume searched, and may lie beyond it."
GRADES = {grade: f"Location grade {grade}, of A to D." for grade in "ABCD"}

_TYPE_WORDS = {
    Type.UNKNOWN: "unknown, not set, not reported",
    Type.MINING_INDUCED: "mining induced, induced, induced or triggered event, rock burst, "
    "rockburst, mine collapse, tremor, mine tremor",
    Type.BLAST: "blast, explosion, mining explosion, quarry blast, chemical explosion, "
    "controlled explosion, production blast, development blast, qb, ex",
    Type.EARTHQUAKE: "earthquake, tectonic, natural, eq",
    Type.NOISE: "noise",
}
_STATE_WORDS = {
    State.CONFIRMED: "confirmed, reviewed, manual, final, accepted, reported",
    State.UNREVIEWED: "unreviewed, automatic, auto, preliminary",
    State.REJECTED: "rejected, deleted, merged, withdrawn",
}
_TYPES, _STATES = (
    {word: str(meaning) for meaning, said in table.items() for word in said.split(", ")}
    for table in (_TYPE_WORDS, _STATE_WORDS)
)
_MAGNITUDES = {one.lower(): one for one in ("ML", "MLv", "Mw", "Md", "Mn")}


@lru_cache(256)
def _plain(word: str) -> str:
    return " ".join(words(word))


def type_named(word: str) -> str | None:
    return _TYPES.get(_plain(word))


def state_named(word: str) -> str | None:
    return _STATES.get(_plain(word))


def magnitude_named(word: str) -> str:
    return _MAGNITUDES.get(_plain(word), word)


def of_origin(grade: str | None, at_edge: bool | None) -> list[str]:
    return [AT_EDGE] * bool(at_edge) + ([GRADES[grade]] if grade else [])


def of_magnitude(is_provisional: bool, is_lower_bound: bool) -> list[str]:
    return [PROVISIONAL] * is_provisional + [LOWER_BOUND] * is_lower_bound
