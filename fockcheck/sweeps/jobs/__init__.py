"""The one table of jobs. `run_sweep`, the store, the plots and `fockcheck sweep` all read it.

A job has the name of the command that it sweeps, and takes its flags from that command. To add one,
write its module here and list it below.

`fockcheck sweep --help` imports this package, so its modules import NumPy and the engines only
inside their functions.
"""

from fockcheck.sweeps.jobs import compare, evolve, levels, modes, simulate

JOBS = {
    "modes": modes.JOB,
    "levels": levels.JOB,
    "compare": compare.JOB,
    "evolve": evolve.JOB,
    "simulate": simulate.JOB,
}
