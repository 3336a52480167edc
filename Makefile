PYTHON ?= python3
OUT ?= out
BIN := $(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: demo test lint-script

demo: .venv/installed
	.venv/$(BIN)/fmi demo -o "$(OUT)" --overwrite

test: .venv-test/installed lint-script
	.venv-test/$(BIN)/ruff check .
	.venv-test/$(BIN)/ruff format --check .
	.venv-test/$(BIN)/lint-imports
	.venv-test/$(BIN)/mypy
	.venv-test/$(BIN)/python -m compileall -q fmi petro # once, as many tests start a process
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 .venv-test/$(BIN)/pytest -n 2 --dist loadfile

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
	.venv-test/$(BIN)/python -m pip install --quiet --editable ".[test]"
	touch $@
