"""Everything that was done to an event, in order."""

from datetime import datetime
from typing import TypedDict

from processing.events.models import Event


class Step(TypedDict):
    at: datetime
    author: str | None
    text: str


def history_of(event: Event) -> list[Step]:
    automatic = event.origins.filter(author=None).values_list("created_at", "pick_count")
    steps = [Step(at=at, author=None, text=f"Located from {n} picks.") for at, n in automatic]
    steps += [
        Step(
            at=one.created_at,
            author=one.author.short_name if one.author else None,
            text=one.summary,
        )
        for one in event.reviews.select_related("author")
    ]
    return sorted(steps, key=lambda step: step["at"], reverse=True)
