"""Everything that was done to an event, newest first."""

from datetime import datetime
from typing import TypedDict

from processing.events.models import Event


class Step(TypedDict):
    at: datetime
    author: str | None
    text: str
    is_comment: bool


def history_of(event: Event) -> list[Step]:
    origins = event.origins.all() if event.imported_from else event.origins.filter(author=None)
    steps = [
        Step(
            at=origin.created_at,
            author=origin.author.short_name if origin.author else None,
            text=f"Imported solution {origin.number} from {origin.imported_from}."
            if origin.imported_from
            else f"Made solution {origin.number}, from {origin.pick_count} picks.",
            is_comment=False,
        )
        for origin in origins.defer("samples")
    ]
    steps += [
        Step(
            at=one.created_at,
            author=one.author.short_name if one.author else None,
            text=one.comment or one.summary,
            is_comment=bool(one.comment),
        )
        for one in event.reviews.select_related("author")
    ]
    return sorted(steps, key=lambda step: step["at"], reverse=True)
