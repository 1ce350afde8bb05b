from stations.models.alerts import Alert, Delivery, Recipient, Topic
from stations.models.archive import ArchiveFile, Hold, Overview, Record, SetAside, Stream
from stations.models.geography import MineGrid, Plan, grid_of
from stations.models.health import AgentLog, Examination
from stations.models.networks import Interval, Membership, Network, Role
from stations.models.people import AuditEntry, Invitation
from stations.models.requests import DataRequest
from stations.models.sites import (
    Channel,
    EnrolmentCode,
    Epoch,
    Sensor,
    SensorCalibration,
    Share,
    Site,
    SiteToken,
)

__all__ = [
    "AgentLog",
    "Alert",
    "ArchiveFile",
    "AuditEntry",
    "Channel",
    "DataRequest",
    "Delivery",
    "EnrolmentCode",
    "Epoch",
    "Examination",
    "Hold",
    "Interval",
    "Invitation",
    "Membership",
    "MineGrid",
    "Network",
    "Overview",
    "Plan",
    "Recipient",
    "Record",
    "Role",
    "Sensor",
    "SensorCalibration",
    "SetAside",
    "Share",
    "Site",
    "SiteToken",
    "Stream",
    "Topic",
    "grid_of",
]
