PYTHON ?= python3
BIN := .venv/bin
# Packages are installed with --no-compile. Without the cache, every process would compile them.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: verify test test-long audit lint paper bench

verify: .venv/installed
	$(BIN)/fockcheck verify proofs

# One BLAS thread for each worker: the test matrices are small, and the workers fill the cores.
test: .venv/installed
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto --dist worksteal

test-long: .venv/installed
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto --dist worksteal --hypothesis-profile=long

audit: .venv/installed
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m tests.audit --claims 100000

paper: .venv/installed
	$(BIN)/fockcheck reproduce proofs --html paper.html

bench: .venv/installed
	$(BIN)/pip install --quiet --editable '.[bench]'
	status=0; for script in benchmarks/[a-z]*.py; do \
		echo "== $$script"; $(BIN)/python $$script || status=1; \
	done; exit $$status

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

.venv/installed: pyproject.toml
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11+ is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-compile --editable '.[dev]'
	touch $@
