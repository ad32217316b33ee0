"""How far each mean-field theory is from the exact wire, against the interaction and the length."""

import argparse

from tabulate import tabulate

from fockcheck import compare_engines
from meanfield import Device, Wire
from meanfield.support.plotting import add_legend, create_panels, save_figure

THEORIES = ("pairing", "hfb")
QUANTITIES = ("ground_energy", "gap", "density")
COLUMNS = [(quantity, theory) for quantity in QUANTITIES for theory in THEORIES]


def measure_errors(sites, V):
    wire = Wire(sites=sites, J=1, delta=0.5, mu=0.25, V=V)
    rows = {row["quantity"]: row["theories"] for row in compare_engines(Device(wire=wire)).rows}
    return [rows[quantity][theory]["largest_difference"] for quantity, theory in COLUMNS]


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--sites", type=int, default=14, help="the longest wire")
parser.add_argument("--plot", metavar="FILE")
options = parser.parse_args()

sweeps = {
    f"-V at N = {options.sites}": {
        size: measure_errors(options.sites, -size) for size in (0.01, 0.03, 0.1, 0.3, 1)
    },
    "N at V = -0.5": {
        sites: measure_errors(sites, -0.5) for sites in range(6, options.sites + 1, 2)
    },
}
for label, errors in sweeps.items():
    heads = [label, *(f"{quantity}\n{theory}" for quantity, theory in COLUMNS)]
    table = [[x, *row] for x, row in errors.items()]
    print(tabulate(table, heads, floatfmt=["g"] + [".1e"] * len(COLUMNS)), end="\n\n")

if options.plot:
    figure, panels = create_panels(2)
    for panel, (label, errors) in zip(panels, sweeps.items(), strict=True):
        for (quantity, theory), curve in zip(
            COLUMNS, zip(*errors.values(), strict=True), strict=True
        ):
            style = f"C{QUANTITIES.index(quantity)}{'o-' if theory == 'hfb' else 's--'}"
            panel.semilogy(list(errors), curve, style, label=f"{quantity}, {theory}")
        panel.set(xlabel=label, ylabel="error (J = 1)")
    panels[0].set_xscale("log")
    add_legend(panels[0])
    save_figure(figure, options.plot)
