"""The jobs of this app, gathered where the ledger looks for them."""

from processing.events.associating import associate_triggers
from processing.events.solving import solve_event
from processing.events.triggering import search_site

__all__ = ["associate_triggers", "search_site", "solve_event"]
