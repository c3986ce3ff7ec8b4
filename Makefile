# make book, test, lint, lab, pdf, bench, exercises or clean. Each sets up .venv if it must.

PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
READY := .venv/installed
# In a container the only user is often root, for whom JupyterLab will not start unasked.
AS_ROOT := $(if $(filter 0,$(shell id -u)),--allow-root)

# Kernels, and the commands that notebooks and tests run, must come from this environment.
export PATH := $(BIN):$(PATH)
export JUPYTER_PREFER_ENV_PATH := 1

.PHONY: book test lint lab pdf bench exercises clean
.NOTPARALLEL:

book: $(READY)
	.venv/bin/python -m tools.book

test: book
	.venv/bin/python -m pytest
	TQDM_DISABLE=1 .venv/bin/python -m pytest --nbval --nbval-current-env exercises/solutions
	TQDM_DISABLE=1 .venv/bin/python -m pytest --nbval-lax --nbval-current-env chapters/*.ipynb exercises/*.ipynb

lint: $(READY)
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports

lab: $(READY)
	.venv/bin/jupyter lab chapters/01-terminology.ipynb --ServerApp.root_dir=. $(AS_ROOT)

pdf: book
	.venv/bin/python -m tools.pdf

bench: $(READY) .venv-bench/installed
	@set -e; for file in benchmarks/[a-z]*.py; do \
		echo "== $$file"; .venv/bin/python -m benchmarks.$$(basename $$file .py); \
	done

exercises: $(READY)
	.venv/bin/python -m tools.sync_exercises

clean:
	rm -rf _build build dist .mypy_cache .pytest_cache .ruff_cache .import_linter_cache

$(READY): requirements.txt pyproject.toml
	test -x .venv/bin/python || $(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --disable-pip-version-check -r requirements.txt
	touch $@

# nbgrader adds extensions to JupyterLab, so it is kept out of the environment that students use.
.venv-bench/installed: benchmarks/requirements.txt
	test -x .venv-bench/bin/python || $(PYTHON) -m venv .venv-bench
	.venv-bench/bin/python -m pip install --disable-pip-version-check -r $<
	touch $@
