"""What commands need to declare their options, and to pass them on."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

Decorator = Callable[[Any], Any]


def combine_options(*options: Decorator) -> Decorator:
    """One decorator for a command's function, which adds these options to its help in order."""

    def decorate(function: Any) -> Any:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


def select_given(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that the user gave, so that the library's own defaults apply to the rest."""
    return {name: value for name, value in options.items() if value is not None}
