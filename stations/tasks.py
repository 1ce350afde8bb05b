"""The jobs of this app."""

from rsn.ledger.jobs import Job
from rsn.ledger.models import Queue

FILE = Job("stations.file", Queue.BATCH, "stations.archive.filing.file_records", urgency=1)
SEAL = Job("stations.seal", Queue.BATCH, "stations.archive.sealing.seal_day")
EXPIRE = Job("stations.expire", Queue.BATCH, "stations.archive.retention.find_expired", 3600)
EXAMINE = Job("stations.examine", Queue.BATCH, "stations.health.examining.examine_site")
# On the live queue, since people must hear of a fault however much batch work waits.
WATCH = Job("stations.watch", Queue.LIVE, "stations.health.watching.watch_sites", 60, urgency=20)
DELIVER = Job("stations.deliver", Queue.LIVE, "stations.alerts.delivering.deliver", urgency=30)
# A recipient that fails may well hang, and must not keep a live worker waiting again.
REDELIVER = Job("stations.redeliver", Queue.BATCH, DELIVER.handler, urgency=2)
INVITE = Job("stations.invite", Queue.BATCH, "stations.people.invitations.send", urgency=40)
