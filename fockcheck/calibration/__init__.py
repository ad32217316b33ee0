"""From a pulse or a gate to the microwaves that carry it out.

The modules, in the order in which a calibration uses them:

- `claims` turns a claim into pulses and a target, in floating point.
- `preparation` has an engine solve the device.
- `lines` lists the probe modes through which a pulse could go.
- `estimate` gives the error of each line, envelope and duration, in perturbation theory.
- `model` reduces the device to a few modes, in which `tuning` cancels the light shifts.
- `search` finds the shortest pulse whose error is allowed.
- `sequence` shares the infidelity among the pulses, and checks the `schedule` on the full device.
- `budget` splits the error by its causes.
"""
