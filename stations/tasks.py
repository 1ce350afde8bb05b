"""The jobs of this app."""

from rsn.ledger.jobs import Job
from rsn.ledger.models import Queue

FILE = Job("stations.file", Queue.BATCH, "stations.archive.filing.file_records")
SEAL = Job("stations.seal", Queue.BATCH, "stations.archive.filing.seal_day")
