PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
PIP_INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
SUBPACKAGES := api apps dialects errors frontend graphs lowering runtime tools
CHECK_C = $(CC) -std=c11 -Wall -Wextra -Werror -shared -fPIC -o /dev/null

.PHONY: demo test test-lowest lint docs wheel soak upstream fuzz

# Installing also builds the C runtime, so it is redone when that changes.
$(INSTALLED): pyproject.toml setup.py $(wildcard runtime/c/*.[ch] runtime/c/*/*.[ch] graphs/c/*)
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(PIP_INSTALL) --editable ".[dev]"
	touch $@

demo: $(INSTALLED)
	$(BIN)/python examples/demo.py

# Under PYTHONDONTWRITEBYTECODE, each of the tests' many processes would compile ogc's Python anew.
test: $(INSTALLED)
	$(BIN)/python -m compileall -q ogc $(SUBPACKAGES)
	$(BIN)/python -m pytest -n 2 --dist worksteal

# Each dependency in the oldest version that pyproject.toml allows.
test-lowest: $(INSTALLED)
	$(PIP_INSTALL) uv
	$(BIN)/python -m venv --clear build/lowest
	$(BIN)/uv pip install --quiet --python build/lowest --resolution lowest-direct --editable ".[dev]"
	build/lowest/bin/python -m pytest -n 2 --dist worksteal

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/imports && mkdir -p build/imports
	cp -r ogc benchmarks build/imports && cp -r $(SUBPACKAGES) build/imports/ogc
	touch build/imports/benchmarks/__init__.py
	$(BIN)/basedpyright
	cd build/imports && ../../$(BIN)/lint-imports --no-cache --no-logo ../../pyproject.toml
	$(CHECK_C) -O2 -fopenmp runtime/c/*.c runtime/c/*/*.c
	$(CHECK_C) -O2 -DOGC_PORTABLE runtime/c/platform.c
	$(CHECK_C) -O3 graphs/c/*.c

docs: $(INSTALLED)
	$(BIN)/python -m ogc.dialects.reference > docs/dialects.md

# The sdist, and the wheel built from it, with OpenMP inside. Both go to dist.
# auditwheel would leave this machine's folders in the search path of a library that needs no other.
wheel: $(INSTALLED)
	$(PIP_INSTALL) build wheel
	rm -rf build/wheel
	$(BIN)/python -m build --quiet --outdir build/wheel
	$(BIN)/wheel unpack --dest build/wheel build/wheel/*.whl
	$(BIN)/patchelf --remove-rpath build/wheel/*/ogc/graphs/_native.so
	$(BIN)/wheel pack --dest-dir build/wheel build/wheel/*/
	PATH="$(abspath $(BIN)):$$PATH" auditwheel repair --wheel-dir dist build/wheel/*.whl
	cp build/wheel/*.tar.gz dist

soak: $(INSTALLED)
	OGC_SOAK=1 $(BIN)/python -m pytest -n 2

# Needs mlir-opt and mlir-translate on the PATH, such as those of conda-forge's mlir package.
upstream: $(INSTALLED)
	OGC_TEST_UPSTREAM=1 $(BIN)/python -m pytest -n 2 tests/test_upstream.py

# Ten minutes for each parser. The corpora and any faulty inputs go to build/fuzz.
fuzz: $(INSTALLED)
	$(PIP_INSTALL) atheris
	$(BIN)/python tests/fuzz/run.py
