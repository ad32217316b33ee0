"""What every result of both packages can do."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any


class Result(ABC):
    """A typed result that prints as a readable summary, in a terminal or in a notebook."""

    @abstractmethod
    def __str__(self) -> str:
        """The summary that the command prints."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """The object that the command prints under `--json`, in plain Python types."""

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))
