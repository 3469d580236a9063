# Python 3.12 where there is one, for PyMC 6; 3.11 works too, with PyMC 5.
PYTHON ?= $(shell python3.12 -c "" 2>/dev/null && echo python3.12 || echo python3)
BIN := .venv/bin
# Python compiles the modules that it needs as it goes, which is far quicker than compiling them all.
# It must be allowed to keep them, or every process would compile them again.
unexport PYTHONDONTWRITEBYTECODE
INSTALL := $(BIN)/python -m pip install --no-compile --constraint constraints.txt --editable
PACKAGE := .venv/installed
READY := .venv/ready

.PHONY: demo quick test test-install test-windows test-processors lint benchmark

demo: $(PACKAGE)
	$(BIN)/pymc-dsge estimate smets_wouters --data smets_wouters_us --target-accept 0.95 --seed 1 --out runs/demo --overwrite
	$(BIN)/pymc-dsge replicate

# The readers, the kernels and what is built on them, the record and the released surface.
QUICK := tests/analysis tests/core tests/diagnosis tests/dynare tests/io tests/matlab tests/modfile \
	tests/kernels/filters tests/kernels/linalg tests/kernels/solve tests/results/test_records.py tests/released/test_surface.py \
	tests/manual/test_references.py tests/test_layers.py

quick: $(READY)
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -q -n 2 --dist loadfile $(QUICK)

# The kernels are compiled first, so that the two test processes do not both do it.
test: $(READY)
	$(BIN)/pymc-dsge check smets_wouters --data data/smets_wouters_us.csv
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --dist loadfile

# From a wheel and from git, on Python 3.11 and 3.12, and with the oldest dependencies. CASES selects as pytest -k.
test-install: $(READY)
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -v -n 2 tests/install/test_install.py -k "$(CASES)"

# The wheel on Windows' Python, under Wine. docs/platforms.md says what this needs.
test-windows: $(READY)
	QUICK="$(QUICK)" $(BIN)/python -m pytest -v tests/install/test_wine.py

# The kernels without AVX2, and on Arm under QEMU.
test-processors: $(READY)
	$(BIN)/python -m pytest -v tests/install/test_processors.py -k "$(CASES)"

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Needs Dynare and Octave.
benchmark: $(READY)
	$(BIN)/python -m benchmarks.speed

$(PACKAGE): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) .
	touch $@

$(READY): $(PACKAGE)
	$(INSTALL) ".[test,lint]"
	touch $@
