PYTHON ?= python3
BIN := .venv/bin

# Older versions of pip apply the first variable to the build tools too; newer ones, the second.
PINNED_PIP := PIP_CONSTRAINT=constraints.txt PIP_BUILD_CONSTRAINT=constraints.txt $(BIN)/pip

# The tests start many Pythons, so compiled code must be kept. They already use every core, so
# NumPy gets one thread. glibc keeps freed arrays for reuse, which makes forecasts a quarter quicker.
PYTEST := PYTHONDONTWRITEBYTECODE= OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 \
	MALLOC_MMAP_THRESHOLD_=33554432 MALLOC_TRIM_THRESHOLD_=268435456 $(BIN)/pytest

.PHONY: run test sweep lint hooks pins bench accuracy wheel

run: .venv/with-app
	$(BIN)/srgm-dashboard $(ARGS)

test: .venv/with-dev
	@sh .ci/install-browser
	$(PYTEST) -n auto --maxprocesses 4 --dist worksteal $(ARGS)

sweep: .venv/with-dev
	@sh .ci/install-browser
	$(PYTEST) -n auto --maxprocesses 4 --dist worksteal -m sweep $(ARGS)

lint: .venv/with-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

hooks: .venv/with-dev
	$(BIN)/pre-commit install

pins: | $(BIN)/pip
	$(BIN)/python .ci/versions.py newest >.venv/constraints.txt
	mv .venv/constraints.txt constraints.txt

bench: .venv/with-dev .venv/with-bench
	@sh .ci/install-browser
	$(BIN)/python -m benchmarks $(or $(ARGS),speed)

accuracy: .venv/with-dev
	$(BIN)/python -m benchmarks $(or $(ARGS),accuracy)

wheel: $(BIN)/pip
	$(PINNED_PIP) wheel --quiet --no-deps --wheel-dir dist .

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' \
		|| { echo "Python 3.11 or later is needed. Name one, as in: make run PYTHON=python3.12"; exit 1; }
	$(PYTHON) -m venv .venv

.venv/with-app: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing into .venv. The first time takes a minute or two."
	$(PINNED_PIP) install --quiet --editable .
	@touch $@

.venv/with-%: pyproject.toml constraints.txt | $(BIN)/pip
	$(PINNED_PIP) install --quiet --editable '.[$*]'
	@touch $@ .venv/with-app
