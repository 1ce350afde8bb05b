"""How the topics that build on events learn of them."""

from django.dispatch import Signal

# Sent inside the transaction that stores a change to an event's picks, origin, data, state or type,
# so a receiver should only note work as owed. Argument: event.
event_changed = Signal()
