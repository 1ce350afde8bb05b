"""How the rest of the system learns what sites have sent."""

from django.dispatch import Signal

# Sent inside the transaction that stores the data, so a receiver should only note work as owed.
# Arguments: site; continuous and requested, each a list of the Spans that came.
data_arrived = Signal()

# Sent inside the transaction of an import that changed where a site's sensors are or how they
# respond. Arguments: network; spans, the Spans of time that this touches. A receiver may return a
# sentence for the user.
metadata_changed = Signal()

# Sent inside the transaction that starts the alert of a channel that has been found dead.
# Arguments: network; site.
channel_died = Signal()

# Sent before retention deletes anything, once for each network that has or had the site.
# Arguments: network; site; window, a Span. A receiver returns the Spans that must be kept.
holds_wanted = Signal()
