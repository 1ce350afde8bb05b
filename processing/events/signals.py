"""How the topics that build on events learn of them."""

from django.dispatch import Signal

# Sent inside the transaction that stores a change to an event's picks, origin, data, state or type,
# so a receiver should only note work as owed. Argument: event.
event_changed = Signal()

# The same, when entries of the blast log come, change or go. Arguments: network; times.
blasts_changed = Signal()

# Sent inside the transaction that stores a search of a site's continuous data. Arguments: network;
# site; span; recording and extremes, as the trigger read them.
data_searched = Signal()
