"""Long wires with few atoms, the limits that a system sets, and a cache that fails."""

import itertools
import json
import os
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from fockcheck import exact
from fockcheck.exact import levels, operators
from fockcheck.exact.hamiltonian import FockHamiltonian, ModeCoupling
from fockcheck.exact.matrix import build_matrix
from fockcheck.exact.sectors import Sector
from fockcheck.exact.wide import build_wide_matrix
from meanfield import Device, InputError, Wire, save_device
from meanfield.support import memory

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def wire(sites, **options):
    return Device(wire=Wire(sites=sites, **{"J": 1, "delta": 0, "mu": 0.25, **options}))


@pytest.mark.parametrize(
    ("sites", "atoms"),
    [(64, 1), (64, 2), (63, 3), (100, 98), (200, 199), (300, 1), (70, 0), (70, 70)],
)
def test_a_few_atoms_or_holes_on_a_long_wire(sites, atoms):
    single = -2 * np.cos(np.pi * np.arange(1, sites + 1) / (sites + 1)) - 0.25
    if atoms <= 3:
        sums = [sum(chosen) for chosen in itertools.combinations(single[:6], atoms)]
    else:
        sums = [single.sum() - sum(c) for c in itertools.combinations(single[-6:], sites - atoms)]
    found = exact.find_levels(wire(sites), atoms=atoms)
    assert found.converged
    np.testing.assert_allclose([*found.even, *found.odd], sorted(sums)[:2], rtol=0, atol=1e-9)


def test_two_atoms_that_attract_are_bound():
    # Bethe's bound pair at rest has the energy V + 4J²/V; the walls add a little.
    [energy] = exact.find_levels(wire(70, mu=0, V=-4), atoms=2, count=1).even
    assert energy == pytest.approx(-5, abs=2e-3)


@pytest.mark.parametrize("atoms", range(8))
def test_the_wide_matrix_equals_its_twin(atoms):
    random = np.random.default_rng(atoms)
    pairs = [*itertools.combinations(range(7), 2), (2, 5)]
    couplings = [
        ModeCoupling(p, q, complex(*random.normal(size=2)), 0.0, random.normal()) for p, q in pairs
    ]
    hamiltonian, sector = (
        FockHamiltonian(tuple(random.normal(size=7)), tuple(couplings)),
        Sector(7, atoms % 2, atoms),
    )
    assert (
        abs(build_wide_matrix(hamiltonian, sector) - build_matrix(hamiltonian, sector)).max()
        < 1e-13
    )


@pytest.mark.parametrize(
    ("sites", "atoms"), [(100, 8), (200, 100), (10**5, 5 * 10**4), (10**12, 1)]
)
def test_a_sector_that_cannot_fit_is_refused(sites, atoms):
    with pytest.raises(InputError, match="memory"):
        exact.find_levels(wire(sites), atoms=atoms)


@pytest.mark.parametrize(("gigabytes", "would_fit"), [("0.4", True), ("0.1", False)])
@pytest.mark.parametrize("solve", [exact.find_levels, exact.find_ground_manifold])
def test_a_refusal_names_the_extra_only_if_that_would_fit(monkeypatch, solve, gigabytes, would_fit):
    monkeypatch.setattr(operators, "load_kernel", lambda: None)
    monkeypatch.setenv("FOCKCHECK_MEMORY_GB", gigabytes)
    with pytest.raises(InputError, match="memory") as refusal:
        solve(wire(20, delta=0.5))
    assert ("`fast` extra" in refusal.value.remedy) == would_fit


def test_running_out_of_memory_all_the_same_is_a_refusal(monkeypatch):
    monkeypatch.setattr(levels, "find_lowest_states", lambda *_, **__: np.empty(2**58))
    with pytest.raises(InputError, match="ran out of memory"):
        exact.find_levels(wire(4))


def run_levels(folder, sites, prelude="", **environment):
    save_device(wire(sites, delta=1, mu=0), folder / "wire.toml")
    script = f"{prelude}\nfrom fockcheck.cli.main import main\nmain()"
    command = [sys.executable, "-c", script, "levels", folder / "wire.toml", "--json"]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"} | environment
    return subprocess.run(command, capture_output=True, text=True, env=environment, timeout=120)


@on_linux
@pytest.mark.parametrize(("limit", "kilobytes"), [("RLIMIT_AS", 600_000), ("RLIMIT_DATA", 300_000)])
def test_a_ulimit_is_seen_before_the_work(tmp_path, limit, kilobytes):
    prelude = f"import resource\nresource.setrlimit(resource.{limit}, ({1024 * kilobytes},) * 2)"
    run = run_levels(tmp_path, 20, prelude)
    assert run.returncode == 2, run.stderr
    assert "of memory available" in run.stderr


@on_linux
@pytest.mark.skipif(operators.load_kernel() is None, reason="numba is not installed")
def test_a_cache_that_cannot_be_written_or_read_costs_nothing_but_time(tmp_path):
    def check(prelude=""):  # Optimizing would take most of the time, and is not under test.
        run = run_levels(tmp_path, 12, prelude, NUMBA_CACHE_DIR=str(tmp_path), NUMBA_OPT="0")
        assert run.returncode == 0, run.stderr
        assert json.loads(run.stdout)["even"] == pytest.approx([-11, -9])

    # Under this limit the index is written, and the code is not: as on a disk that fills up.
    check("import resource\nresource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000))")
    [index] = tmp_path.rglob("*.nbi")
    assert not [*tmp_path.rglob("*.nbc")]
    index.write_bytes(b"")
    check()
    assert index.stat().st_size
    assert [*tmp_path.rglob("*.nbc")]


@pytest.fixture
def system(tmp_path, monkeypatch):
    """Writes the files of a made-up machine with 64 cores and 100 GB free."""

    def write(files):
        for name, text in {"proc/meminfo": "MemAvailable: 97656250 kB", **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text.replace("ROOT", str(tmp_path)) + "\n")

    monkeypatch.delenv("FOCKCHECK_MEMORY_GB", raising=False)
    monkeypatch.setattr(memory, "_PROC", tmp_path / "proc")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    return write


def test_the_limits_of_a_parent_group_apply(system):
    system(
        {
            "proc/self/cgroup": "0::/slurm/job_7/step_0",
            "proc/self/mountinfo": "35 24 0:30 / ROOT/cg rw shared:9 - cgroup2 cgroup2 rw",
            "cg/slurm/job_7/step_0/memory.max": "max",
            "cg/slurm/job_7/step_0/cpu.max": "max 100000",
            "cg/slurm/job_7/memory.max": "4000000000",
            "cg/slurm/job_7/memory.current": "3000000000",
            "cg/slurm/job_7/memory.stat": "inactive_file 1500000000\nactive_file 500000000",
            "cg/slurm/cpu.max": "250000 100000",
            "cg/slurm/job_8/memory.max": "1",
        }
    )
    assert (memory.find_available_memory(), memory.available_cores()) == (3 * 10**9, 3)


def test_old_groups_in_a_container_that_mounts_only_its_own(system):
    system(
        {
            "proc/self/cgroup": "4:memory:/docker/a/job\n3:cpu,cpuacct:/docker/a\n2:cpuset:/",
            "proc/self/mountinfo": "36 32 0:33 /docker/a ROOT/memory rw - cgroup cgroup rw,memory\n"
            "37 32 0:34 /docker/a ROOT/cpu rw - cgroup cgroup rw,cpu,cpuacct",
            "memory/memory.limit_in_bytes": "9223372036854771712",
            "memory/job/memory.limit_in_bytes": "2000000000",
            "memory/job/memory.usage_in_bytes": "500000000",
            "cpu/cpu.cfs_quota_us": "50000",
            "cpu/cpu.cfs_period_us": "100000",
        }
    )
    assert (memory.find_available_memory(), memory.available_cores()) == (15 * 10**8, 1)


def test_a_system_without_proc_is_asked_through_psutil(system, monkeypatch):
    system({})
    assert (memory.find_available_memory(), memory.available_cores()) == (10**11, 64)
    system({"proc/meminfo": ""})
    monkeypatch.setattr("psutil.virtual_memory", lambda: SimpleNamespace(available=12345))
    assert memory.find_available_memory() == 12345
