PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
SUBPACKAGES := api apps dialects errors frontend graphs lowering runtime tools
CHECK_C = $(CC) -std=c11 -Wall -Wextra -Werror -shared -fPIC -o /dev/null

.PHONY: demo test lint docs soak upstream fuzz

# Installing also builds the C runtime, so it is redone when that changes.
$(INSTALLED): pyproject.toml $(wildcard runtime/c/*.[ch] runtime/c/*/*.[ch] graphs/c/*)
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@

demo: $(INSTALLED)
	$(BIN)/python examples/demo.py

test: $(INSTALLED)
	$(BIN)/python -m pytest -n 2 --dist worksteal

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/basedpyright
	rm -rf build/imports && mkdir -p build/imports
	cp -r ogc benchmarks build/imports && cp -r $(SUBPACKAGES) build/imports/ogc
	touch build/imports/benchmarks/__init__.py
	cd build/imports && ../../$(BIN)/lint-imports --no-cache --no-logo ../../pyproject.toml
	$(CHECK_C) -O2 -fopenmp runtime/c/*.c runtime/c/*/*.c
	$(CHECK_C) -O2 -DOGC_PORTABLE runtime/c/platform.c
	$(CHECK_C) -O3 graphs/c/*.c

docs: $(INSTALLED)
	$(BIN)/python -m ogc.dialects.reference > docs/dialects.md

soak: $(INSTALLED)
	OGC_SOAK=1 $(BIN)/python -m pytest -n 2

# Needs mlir-opt and mlir-translate on the PATH, such as those of conda-forge's mlir package.
upstream: $(INSTALLED)
	OGC_TEST_UPSTREAM=1 $(BIN)/python -m pytest -n 2 tests/test_upstream.py

# Ten minutes for each parser. The corpora and any faulty inputs go to build/fuzz.
fuzz: $(INSTALLED)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check atheris
	$(BIN)/python tests/fuzz/run.py
