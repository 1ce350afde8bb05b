"""The jobs of this app. They give way to filing, and to anything else in the batch queue."""

from rsn.ledger.jobs import Job
from rsn.ledger.models import Queue

RUN = Job("surveys.run", Queue.BATCH, "processing.surveys.running.work_on_run", urgency=-1)
INDEX = Job("surveys.index", Queue.BATCH, "processing.surveys.uploads.index_file", urgency=-0.5)
SCHEDULE = Job("surveys.schedule", Queue.BATCH, "processing.surveys.studies.start_due_runs", 120)

# A person who is waiting comes before a schedule's backlog.
SCHEDULED = -2
