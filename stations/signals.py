"""How the rest of the system learns what sites have sent."""

from django.dispatch import Signal

# Sent inside the transaction that stores the data, so a receiver should only note work as owed.
# Arguments: site; continuous and requested, each a list of the Spans that came.
data_arrived = Signal()
