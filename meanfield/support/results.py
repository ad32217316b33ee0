"""What every result of both packages can do."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any

from meanfield.support.layout import Block, FixedWidth, render_html


class Result(ABC):
    """A typed result that prints as a summary in a terminal, and as tables in a notebook."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        # IPython prefers a class's own `__repr__`, which every dataclass has, to an inherited hook.
        cls._repr_pretty_ = cls._repr_pretty_  # type: ignore[method-assign]

    @abstractmethod
    def __str__(self) -> str:
        """The summary that the command prints."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """The result as plain Python types.

        Returns:
            The object that the command prints under `--json`.
        """

    def _lay_out(self) -> list[Block]:
        """The facts of the summary, as paragraphs and tables."""
        return [FixedWidth(str(self))]

    def _repr_html_(self) -> str:
        return render_html(self._lay_out())

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))
