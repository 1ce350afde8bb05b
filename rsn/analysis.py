"""What `rsn analyse KIND` needs of each kind."""

import argparse
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Findings:
    """The rows to print, sentences for standard error, and how to make a Plotly figure of them."""

    rows: Sequence[Mapping[str, object]]
    figure: Callable[[], Any]
    notes: Sequence[str] = ()


class Analysis(ABC):
    help: str

    @abstractmethod
    def add_arguments(self, parser: argparse.ArgumentParser) -> None: ...

    @abstractmethod
    def run(self, options: dict[str, Any]) -> Findings:
        """Work on files alone. Bad input raises InputError."""


def number(text: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number")
