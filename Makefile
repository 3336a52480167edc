PYTHON ?= python3
OUT ?= out
BIN := $(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: demo test

demo: .venv/installed
	.venv/$(BIN)/fmi demo -o "$(OUT)" --overwrite

test: .venv-test/installed
	.venv-test/$(BIN)/ruff check .
	.venv-test/$(BIN)/ruff format --check .
	.venv-test/$(BIN)/lint-imports
	.venv-test/$(BIN)/mypy
	.venv-test/$(BIN)/pytest -n 2

.venv/installed: pyproject.toml
	$(PYTHON) -m venv --clear .venv
	.venv/$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv-test/installed: pyproject.toml
	$(PYTHON) -m venv --clear .venv-test
	.venv-test/$(BIN)/python -m pip install --quiet --editable ".[test]"
	touch $@
