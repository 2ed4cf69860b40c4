PYTHON ?= python3
BIN = .venv/bin

.PHONY: run quick test lint pins

run: .venv/run-ready  ## open the dashboard; pass options as ARGS="--data DIR"
	$(BIN)/bankaccess $(ARGS)

# Two workers fill the cores, so BLAS's own threads would only wait on each other.
test: .venv/test-ready
	OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadgroup $(ARGS)

quick:  ## the unit tests alone
	$(MAKE) test ARGS='-m "not slow" $(ARGS)'

lint: .venv/test-ready
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

pins:  ## remake requirements.txt from the ranges in pyproject.toml; needs uv
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-header --no-annotate --quiet -o requirements.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "bankaccess needs Python 3.11 or later. Name one with: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/run-ready: pyproject.toml requirements.txt | $(BIN)/python
	@echo "Installing into .venv. This takes a minute or two, once."
	$(BIN)/python -m pip install --quiet -c requirements.txt -e .
	touch $@

.venv/test-ready: pyproject.toml requirements.txt | $(BIN)/python
	@echo "Installing into .venv. This takes a minute or two, once."
	$(BIN)/python -m pip install --quiet -c requirements.txt -e ".[dev]"
	touch $@ .venv/run-ready
