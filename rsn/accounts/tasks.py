"""The jobs of this app."""

from rsn.ledger.jobs import Job
from rsn.ledger.models import Queue

# Someone is waiting for it, but a mail server that hangs must not keep a live worker.
SEND_RESET = Job("accounts.reset", Queue.BATCH, "rsn.accounts.passwords.send_reset", urgency=40)
CLEAR_SESSIONS = Job(
    "accounts.clear-sessions", Queue.BATCH, "rsn.accounts.sessions.clear_expired", every_s=24 * 3600
)
