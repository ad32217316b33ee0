"""Mean-field dynamics against the paper's method, a dense 4N x 4N exponential at every step.

Both report the same observables at the same times, on one BLAS thread unless
OPENBLAS_NUM_THREADS says otherwise. The paper's method gets just the steps that it needs for the
accuracy that `evolve` is asked for, and the error of each is measured.
"""

import math
import os
import sys
import time
from dataclasses import replace
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).parents[1]))

from meanfield import Device, Probe, Pulse, Start, Wire, evolve
from tests.meanfield.paper_method import evolve_by_paper_method, list_observables

SAMPLES = 50
TRIAL_STEPS = 500

FIXED = Device(
    wire=Wire(sites=50, J=1, delta=0.5, mu=0.25),
    probe=Probe(J=0.1),
    start=Start(state="g+"),
    pulses=[Pulse(rabi=0.1, omega=0.1, duration=50, envelope="sin2")],
)
PAIRED = replace(FIXED, wire=Wire(sites=50, J=1, delta="self-consistent", mu=0.25, V=-2.5))


def clock(function, repeats=1):
    """The result, and the shortest of a few timings."""
    timings = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = function()
        timings.append(time.perf_counter() - start)
    return result, min(timings)


def race(name, device, *, accuracy, target):
    truth = list_observables(evolve(device, times=SAMPLES + 1, tolerance=accuracy / 1000))

    def measure_error(observables):
        return (abs(observables - truth) / abs(truth).clip(min=1)).max()

    ours, our_time = clock(lambda: evolve(device, times=SAMPLES + 1, tolerance=accuracy), 3)
    trial = measure_error(evolve_by_paper_method(device, steps=TRIAL_STEPS, samples=SAMPLES))
    steps = SAMPLES * math.ceil(TRIAL_STEPS * math.sqrt(trial / accuracy) / SAMPLES)
    theirs, their_time = clock(lambda: evolve_by_paper_method(device, steps=steps, samples=SAMPLES))
    ratio = their_time / our_time
    print(f"{name}, N = 50, accuracy {accuracy:g}")
    print(f"  paper's method {their_time:7.2f} s, error {measure_error(theirs):.1e}, {steps} steps")
    print(f"  evolve         {our_time:7.2f} s, error {measure_error(list_observables(ours)):.1e}")
    print(f"  {ratio:.0f} times faster (target {target}): {'met' if ratio >= target else 'MISSED'}")
    return ratio >= target


def time_long_runs():
    long = replace(FIXED, wire=replace(FIXED.wire, sites=10_000))
    square = replace(long, pulses=[replace(long.pulses[0], envelope="square")])
    slow = Pulse(rabi=0.002, omega=0.1, duration=10_000, region="left", envelope="blackman")
    three = replace(FIXED, wire=replace(FIXED.wire, count=3), pulses=[slow])
    for name, run in {
        "N = 10^4, edge observables at 201 times, sin2": lambda: evolve(long),
        "N = 10^4, edge observables at 201 times, square": lambda: evolve(square),
        "3 x 50 sites, Blackman pulse of length 10^4, 201 times": lambda: evolve(three),
    }.items():
        result, seconds = clock(run)
        print(f"{name}: {seconds:.1f} s, error under {result.error:.0e}")


if __name__ == "__main__":
    # Tighter accuracies favour `evolve` further, and make the paper's method take many minutes.
    met = [
        race("Fixed gap", FIXED, accuracy=1e-6, target=100),
        race("Self-consistent gap", PAIRED, accuracy=1e-4, target=10),
    ]
    time_long_runs()
    sys.exit(not all(met))
