PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: lab test lint lessons benchmark

lab: $(VENV)/.installed  ## Copy the lessons to robeda-lessons/ and open them. ARGS go to Jupyter.
	$(BIN)/robeda-nb lab $(ARGS)

# Without stored bytecode, each of the many kernels would compile the package afresh.
test: export PYTHONDONTWRITEBYTECODE =
test: export OPENBLAS_NUM_THREADS = 1
test: $(VENV)/.developing  ## On up to four cores. A file's tests stay together, as a notebook's must.
	$(BIN)/python -m pytest --nbval tests notebooks --numprocesses auto --maxprocesses 4 \
		--dist loadscope --no-loadscope-reorder $(ARGS)

lint: $(VENV)/.developing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lessons: $(VENV)/.developing  ## Run the lessons and store their outputs.
	$(BIN)/python -m tests.lessons.refresh $(ARGS)

benchmark: $(VENV)/.developing  ## Needs Rscript, robustbase and chromium.
	$(BIN)/python -m tests.benchmarks $(ARGS)

$(VENV)/.installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.developing: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --editable '.[dev,dask,live]'
	$(BIN)/python -m pip install --quiet --no-deps --upgrade --target $(VENV)/ipywidgets-7 \
		'ipywidgets==7.7.*' 'widgetsnbextension==3.6.*' ipython_genutils
	touch $@
