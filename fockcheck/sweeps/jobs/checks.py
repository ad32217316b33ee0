"""Checks of an `Option` that several jobs use.

Each imports the shared check when it is called, since that loads NumPy.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from fockcheck.engines.table import ENGINES


def check_flag(name: str, value: Any) -> bool:
    from meanfield.support.checks import refuse

    if not isinstance(value, bool):
        raise refuse(name, "True or False", value)
    return value


def make_integer_check(*, least: int) -> Callable[[str, Any], int]:
    def check(name: str, value: Any) -> int:
        from meanfield.support.checks import check_integer

        return check_integer(name, value, least=least)

    return check


def check_evolution_tolerance(name: str, value: Any) -> float:
    from meanfield.device.evolution import check_tolerance

    return check_tolerance(value)


def check_engine(name: str, value: Any) -> str:
    from meanfield.support.checks import check_choice

    return check_choice(name, value, ENGINES)
