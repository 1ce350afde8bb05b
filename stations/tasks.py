"""The jobs of this app, gathered where the ledger looks for them."""

from stations.archive.filing import file_records, seal_day

__all__ = ["file_records", "seal_day"]
