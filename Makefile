PYTHON ?= python3
OUT ?= out
BIN := $(if $(filter Windows_NT,$(OS)),Scripts,bin)
ONE_THREAD := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1

# The tests start many processes. The first compiles what it imports, which is far less than all that is installed.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-lowest lint lint-script pytest

demo: .venv/installed
	.venv/$(BIN)/fmi demo -o "$(OUT)" --overwrite

test:
	$(MAKE) -j 3 lint-script lint pytest

lint: .venv-test/installed
	.venv-test/$(BIN)/ruff check .
	.venv-test/$(BIN)/ruff format --check .
	.venv-test/$(BIN)/lint-imports
	.venv-test/$(BIN)/mypy

# Three workers suit two cores, as many tests wait for a browser or a child.
pytest: .venv-test/installed
	$(ONE_THREAD) .venv-test/$(BIN)/pytest -n 3 --dist loadfile

# pytest with each dependency at the lowest version that pyproject.toml and the others allow.
test-lowest:
	$(PYTHON) -m venv --clear .venv-lowest
	.venv-lowest/$(BIN)/python -m pip install --quiet uv
	.venv-lowest/$(BIN)/uv pip install --python .venv-lowest --resolution lowest-direct --editable ".[test]"
	$(ONE_THREAD) .venv-lowest/$(BIN)/pytest -n 2 --dist loadfile

ifeq ($(shell command -v npm),)
lint-script:
	@echo "SKIPPED: ESLint on the viewer's script, as npm is not on the path."
else
lint-script: node_modules/installed
	npm run --silent lint
endif

node_modules/installed: package.json
	npm install --silent --no-package-lock --no-audit --no-fund --ignore-scripts
	touch $@

.venv/installed: pyproject.toml
	$(PYTHON) -m venv --clear .venv
	.venv/$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv-test/installed: pyproject.toml
	$(PYTHON) -m venv --clear .venv-test
	.venv-test/$(BIN)/python -m pip install --quiet --no-compile --editable ".[test]"
	touch $@
