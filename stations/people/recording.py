"""What a stretch of code changes in the database, and commits.

It watches the statements themselves. The audit libraries listen to models' signals alone, so they
miss `update()` and `bulk_create()`, and make every delete load its rows.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

from django.apps import apps
from django.db import connection, transaction
from django.db.models import Model
from django.db.models.signals import m2m_changed, post_save
from django.dispatch import receiver

from stations.people.redacting import HIDDEN, shown
from stations.people.row_states import State, states_of

ADDED, CHANGED, REMOVED = "added", "changed", "removed"
MOST_OF_A_KIND = 5
_WRITE = re.compile(r'(INSERT|UPDATE|DELETE) [A-Z ]*"(\w+)"')
_UNWATCHED = {"sessions.Session", "accounts.Tally", "stations.AuditEntry"}


@dataclass(frozen=True)
class Change:
    """To one row, with each field before and after. With no state, to rows not described."""

    verb: str
    model: type[Model]
    state: State | None = None
    fields: dict[str, tuple[str, str]] = field(default_factory=dict)


class Recorder:
    def __init__(self) -> None:
        self.is_paused = False
        self._committed: list[Change] = []
        self._described: Counter[tuple[str, type[Model]]] = Counter()

    @property
    def changes(self) -> list[Change]:
        """A row that `save()` adds is noted twice: by its statement, and then in full."""
        described = [one for one in self._committed if one.state]
        rest = Counter((one.verb, one.model) for one in self._committed if not one.state)
        rest -= Counter((one.verb, one.model) for one in described if one.verb == ADDED)
        return described + [Change(*kind) for kind in rest]

    def __call__(self, execute: Callable, sql: str, params: Any, many: bool, context: Any) -> Any:
        found = _WRITE.match(sql)
        if self.is_paused or not (found and (model := _watched().get(found[2]))):
            return execute(sql, params, many, context)
        if found[1] == "INSERT" or many:
            result = execute(sql, params, many, context)
            self.note(Change(ADDED if found[1] == "INSERT" else CHANGED, model))
            return result
        verb = CHANGED if found[1] == "UPDATE" else REMOVED
        before = states_of(model, _keys_met(model, sql, params, self.room(verb, model)))
        result = execute(sql, params, many, context)
        if count := context["cursor"].rowcount:
            self._note_rows(verb, model, before)
        if count > len(before):
            self.note(Change(verb, model))
        return result

    def room(self, verb: str, model: type[Model]) -> int:
        return 0 if self.is_paused else max(MOST_OF_A_KIND - self._described[verb, model], 0)

    def note(self, change: Change) -> None:
        self._described[change.verb, change.model] += bool(change.state)
        transaction.on_commit(partial(self._committed.append, change))

    def _note_rows(self, verb: str, model: type[Model], before: dict[Any, State]) -> None:
        after = states_of(model, before) if verb == CHANGED else {}
        for key, old in before.items():
            if verb == REMOVED:
                self.note(Change(verb, model, old, {k: (v, "") for k, v in _held(old).items()}))
            elif (new := after.get(key)) and new.values != old.values:
                names = [name for name in new.values if new.values[name] != old.values[name]]
                self.note(
                    Change(verb, model, new, {n: (old.words[n], new.words[n]) for n in names})
                )


_current: ContextVar[Recorder | None] = ContextVar("recorder", default=None)


@contextmanager
def recording() -> Iterator[Recorder]:
    recorder = Recorder()
    token = _current.set(recorder)
    try:
        with connection.execute_wrapper(recorder):
            yield recorder
    finally:
        _current.reset(token)


@contextmanager
def as_one_change(
    verb: str, model: type[Model], network_id: int, name: str
) -> Iterator[dict[str, int]]:
    """For work on many rows, whose counts say more than a few of the rows would. Fill them in."""
    counts: dict[str, int] = {}
    if (recorder := _current.get()) is None:
        yield counts
        return
    recorder.is_paused = True
    try:
        yield counts
    finally:
        recorder.is_paused = False
    if fields := {what: ("", f"{count:,}") for what, count in counts.items() if count}:
        recorder.note(Change(verb, model, State(shown(name), (network_id,), {}, {}), fields))


@receiver(post_save)
def _note_added(sender: type[Model], instance: Model, created: bool, **others: Any) -> None:
    recorder = _current.get()
    if (
        recorder
        and created
        and sender._meta.db_table in _watched()
        and recorder.room(ADDED, sender)
    ):
        for state in states_of(sender, [instance.pk]).values():
            fields = {name: ("", word) for name, word in _held(state).items()}
            recorder.note(Change(ADDED, sender, state, fields))


@receiver(m2m_changed)
def _note_links(instance: Model, action: str, model: Any, pk_set: Any, **others: Any) -> None:
    recorder, owner = _current.get(), type(instance)
    if not (recorder and action.startswith("post_") and (pk_set or action == "post_clear")):
        return
    if not recorder.room(CHANGED, owner):
        recorder.note(Change(CHANGED, owner))
        return
    linked = states_of(model, sorted(pk_set or ())[:50]).values()
    names = shown(", ".join(filter(None, (one.name for one in linked)))) or "some"
    fields = {str(model._meta.verbose_name_plural): ("", names) if "add" in action else (names, "")}
    for state in states_of(owner, [instance.pk]).values():
        recorder.note(Change(CHANGED, owner, state, fields))


def _held(state: State) -> dict[str, str]:
    idle = ("", "no", HIDDEN, "[]", "{}", state.name)
    return {k: word for k, word in state.words.items() if word not in idle and k != "network"}


@cache
def _watched() -> dict[str, type[Model]]:
    return {m._meta.db_table: m for m in apps.get_models() if m._meta.label not in _UNWATCHED}


def _keys_met(model: type[Model], sql: str, params: Sequence[Any], most: int) -> list[Any]:
    """Of the first rows that this UPDATE or DELETE is about to meet."""
    if not most:
        return []
    where = _condition(sql)
    count = re.findall("%[%s]", where).count("%s")
    key, table = map(connection.ops.quote_name, (str(model._meta.pk.column), model._meta.db_table))
    with connection.cursor() as cursor:
        query = f"SELECT {key} FROM {table}{where} LIMIT {most}"
        cursor.execute(query, params[len(params) - count :])
        return [row[0] for row in cursor.fetchall()]


def _condition(sql: str) -> str:
    """Values are parameters, so the text holds only brackets and words that Django wrote."""
    depth = 0
    for mark in re.finditer(r"[()]| WHERE ", sql):
        if mark[0] == " WHERE " and not depth:
            return sql[mark.start() :]
        depth += {"(": 1, ")": -1}.get(mark[0], 0)
    return ""
