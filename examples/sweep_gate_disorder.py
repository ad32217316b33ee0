"""A logical X gate against disorder in mu, recalibrated for each sample or calibrated once.

Recalibrated: the laboratory tunes the pulses to the sample that it has. The sweep of `simulate`
gives the gate's entanglement fidelity.

Calibrated once: the pulses of the clean device run on each sample. The sweep of `evolve` gives the
chance that they fail to flip the qubit from one basis state, which errors of phase do not change.
"""

import argparse
from pathlib import Path

import numpy as np
from tabulate import tabulate

from fockcheck import run_sweep, simulate
from meanfield.support.plotting import create_panels, save_figure

PROGRAM = Path(__file__).parents[1] / "proofs" / "03_logical_paulis.pulse"
DEVICE = Path(__file__).with_name("short_wires.toml")
GATE = {"claims": "X on qubit 2", "infidelity": 1e-4}
WIRE = 2

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--widths", type=float, nargs="+", default=[0.03, 0.1, 0.2, 0.4, 0.7, 1, 1.5])
parser.add_argument("--seeds", type=int, default=8)
parser.add_argument("--plot", metavar="FILE")
options = parser.parse_args()
grid = {"vary": {"disorder.mu": options.widths}, "seeds": options.seeds}

recalibrated = run_sweep("simulate", DEVICE, program=PROGRAM, options=GATE, **grid)

[clean] = simulate(PROGRAM, DEVICE, **GATE).claims
flipped = ["g+" if occupation > 0.5 else "g-" for occupation in clean.occupation]
fixed = run_sweep("evolve", clean.device, options={"target": flipped}, **grid)

if any(sweep.counts["failed"] for sweep in (recalibrated, fixed)):
    raise SystemExit(f"{recalibrated}\n\n{fixed}")
errors = {
    "recalibrated: gate infidelity": [point.rows[0]["infidelity"] for point in recalibrated.points],
    "calibrated once: chance of no flip": [1 - p.rows[WIRE - 1]["fidelity"] for p in fixed.points],
}
errors = {name: np.reshape(values, (-1, options.seeds)) for name, values in errors.items()}
means = {name: values.mean(axis=1) for name, values in errors.items()}
print(tabulate({"mu within": options.widths, **means}, "keys", floatfmt=("g", ".1e", ".1e")))

if options.plot:
    figure, [panel] = create_panels(1)
    figure.set_figheight(4)
    for name, values in errors.items():
        [line] = panel.loglog(options.widths, means[name], label=name)
        panel.plot(options.widths, values, ".", color=line.get_color(), alpha=0.4)
    panel.axhline(GATE["infidelity"], color="0.5", linestyle=":", label="infidelity asked for")
    panel.set(xlabel=r"width of the disorder in $\mu$ ($J$)", ylabel="error")
    panel.set_title(f"X gate on three wires of 7 sites: {options.seeds} samples and their mean")
    panel.legend(frameon=False)
    save_figure(figure, options.plot)
