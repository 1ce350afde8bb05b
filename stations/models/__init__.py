from stations.models.archive import ArchiveFile, Overview, Record, SetAside, Stream
from stations.models.networks import Membership, Network, Role
from stations.models.requests import DataRequest
from stations.models.sites import Channel, Epoch, Sensor, Site, SiteToken

__all__ = [
    "ArchiveFile",
    "Channel",
    "DataRequest",
    "Epoch",
    "Membership",
    "Network",
    "Overview",
    "Record",
    "Role",
    "Sensor",
    "SetAside",
    "Site",
    "SiteToken",
    "Stream",
]
