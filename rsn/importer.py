"""What `rsn import KIND` needs of each kind."""

from abc import ABC, abstractmethod
from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from rsn.tables import add_table_arguments


class Importer(ABC):
    help: str

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_table_arguments(parser)

    @abstractmethod
    def run(self, files: Sequence[Path], slug: str, options: dict[str, Any]) -> str:
        """Bring the files into the network, all or nothing, and say what changed."""
