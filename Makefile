PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: demo test lint soak

# Installing also builds the C runtime, so it is redone when that changes.
$(INSTALLED): pyproject.toml $(wildcard runtime/c/* graphs/c/*)
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@

demo: $(INSTALLED)
	$(BIN)/python examples/demo.py

test: $(INSTALLED)
	$(BIN)/python -m pytest -n 2

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/basedpyright
	$(CC) -std=c11 -O2 -fopenmp -Wall -Wextra -Werror -shared -fPIC runtime/c/*.c -o /dev/null
	$(CC) -std=c11 -O3 -Wall -Wextra -Werror -shared -fPIC graphs/c/*.c -o /dev/null

soak: $(INSTALLED)
	OGC_SOAK=1 $(BIN)/python -m pytest
