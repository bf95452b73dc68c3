PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test sweep lint bench accuracy wheel

run: .venv/with-app
	$(BIN)/srgm-dashboard $(ARGS)

test: .venv/with-dev
	@sh .ci/install-browser
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal $(ARGS)

sweep: .venv/with-dev
	$(BIN)/pytest -n auto -m sweep

lint: .venv/with-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/with-dev .venv/with-bench
	@sh .ci/install-browser
	$(BIN)/python -m benchmarks $(or $(ARGS),speed)

accuracy: .venv/with-dev
	$(BIN)/python -m benchmarks $(or $(ARGS),accuracy)

wheel: $(BIN)/pip
	$(BIN)/pip wheel --quiet --no-deps --wheel-dir dist .

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' \
		|| { echo "Python 3.11 or later is needed. Name one, as in: make run PYTHON=python3.12"; exit 1; }
	$(PYTHON) -m venv .venv

.venv/with-app: pyproject.toml | $(BIN)/pip
	@echo "Installing into .venv. The first time takes a minute or two."
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/with-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[$*]'
	@touch $@ .venv/with-app
