"""The old place of `check_infidelity`."""

from fockcheck.calibration.preparation import check_infidelity as check_infidelity  # ALIAS
