"""A job's options as a store and a worker take them: complete, checked, and in JSON's types."""

from __future__ import annotations

import copy
import dataclasses
import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from fockcheck.sweeps.jobs import JOBS
from fockcheck.sweeps.jobs.job import Option, Options
from meanfield.device import Bloch, Device
from meanfield.support.checks import make_plain, refuse, suggest
from meanfield.support.errors import InputError


def resolve_options(job_name: str, given: Mapping[str, Any], device: Device) -> Options:
    """Every option of a job. One given as None has its default. `device` is that of one point.

    The defaults are stored too, so that a later change of one cannot pass unseen.
    """
    job = JOBS[job_name]
    for name in given:
        if name not in job.options:
            raise InputError(f"{job_name} has no option {name!r}", suggest(name, job.options))
    options = copy.deepcopy(job.defaults)  # `Sweep.to_dict` hands them to the user.
    for name, value in given.items():
        if value is not None:
            options[name] = _resolve_value(job.options[name], name, value)
    if job.check_device:
        job.check_device(device, options)
    return options


def _resolve_value(option: Option, name: str, value: Any) -> Any:
    if option.prepare:
        value = option.prepare(value)
    return option.check(name, _convert_to_json_types(name, value))


def _convert_to_json_types(name: str, value: Any) -> Any:
    def convert(part: Any) -> Any:
        if isinstance(part, Bloch):
            return dataclasses.asdict(part)
        if isinstance(part, range) or (isinstance(part, np.ndarray) and part.ndim):
            return list(part)
        if isinstance(part, np.bool_):
            return bool(part)
        if (plain := make_plain(part)) is not part:
            return plain
        raise refuse(name, "made of numbers, text and lists, to be stored", part)

    return json.loads(json.dumps(value, default=convert))
