# `make help` lists the targets. Written for GNU make 3.81 and later.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.installed
RUNNER := $(BIN)/python -m swirlbook.runner
RANKS ?= 1
JOBS ?= 2
export NOTEBOOK PARAMS OUT
export OPENBLAS_NUM_THREADS := 1

NOTEBOOKS := $(sort $(wildcard notebooks/*/*.ipynb))
STUDIES := $(sort $(notdir $(patsubst %/,%,$(dir $(NOTEBOOKS)))))
stamps = $(patsubst %.ipynb,build/%.done,$(1))
force_if_missing = $(if $(filter-out $(wildcard $(1)),$(1)),FORCE)

# The ledger waits for the studies that were asked for, and is written once.
ASKED := $(filter $(STUDIES),$(MAKECMDGOALS))
ifneq ($(if $(ASKED),$(filter all book,$(MAKECMDGOALS)),all),)
ASKED := $(STUDIES)
endif
WANTED := $(filter $(foreach study,$(ASKED),notebooks/$(study)/%),$(NOTEBOOKS))
# The long simulations start first, so that they do not finish alone under -j.
SLOW := notebooks/spray_dryer/% notebooks/electrocyclone/%
WANTED := $(filter $(SLOW),$(WANTED)) $(filter-out $(SLOW),$(WANTED))

.PHONY: all $(STUDIES) help setup lab run refresh test lint bench cfd book verify lock clean FORCE
.SUFFIXES:

all: figures/claims.csv ## Regenerate every table, figure and the ledger

$(STUDIES): figures/claims.csv

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / {printf "  make %-9s %s\n", $$1, $$2}' Makefile
	@echo "  make <study>   Regenerate one of: $(STUDIES)"

setup: $(READY) ## Create .venv from the lock file (other targets do so when needed)

lab: $(READY) ## Open the notebooks in JupyterLab
	$(BIN)/jupyter lab

run: $(READY) ## Run NOTEBOOK=... with PARAMS="name=value ..." or a YAML file, into runs/ or OUT=...
	@$(RUNNER) run "$$NOTEBOOK" --parameters="$$PARAMS" --out="$$OUT"

refresh: figures/claims.csv ## Store fresh outputs in the notebooks: the baseline of `make test`
	@$(RUNNER) refresh $(WANTED)

test: $(READY) ## Run the tests, and compare the notebooks with their stored outputs
	$(BIN)/pytest -n 2 --dist loadfile --nbval --nbval-current-env notebooks tests lib

lint: $(READY) ## Run ruff and mypy
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

verify: $(READY) ## Recompute all, or ONLY=<study>, in a scratch folder; compare with the commit
	@$(RUNNER) verify $(ONLY) --jobs $(JOBS)

book: all ## Build the offline site in build/book
	@$(BIN)/python -m swirlbook.book

bench: $(READY) ## Run the benchmarks; use a quiet machine
	@for script in tests/benchmarks/bench_*.py; do \
	  echo "== $$script"; $(BIN)/python $$script || exit 1; done

cfd: $(READY) ## Solve the 3-D flows with OpenFOAM, on RANKS=N by LAUNCHER=...; takes hours
	$(BIN)/python -m swirlbook.cfd.electrocyclone $(CFD_OPTIONS)
	$(BIN)/python -m swirlbook.cfd.spray_dryer $(CFD_OPTIONS)
CFD_OPTIONS = --ranks $(RANKS) $(if $(LAUNCHER),--launcher "$(LAUNCHER)")

lock: $(READY) ## Resolve requirements.lock again after a change to pyproject.toml
	$(BIN)/pip install --quiet uv
	$(BIN)/uv pip compile --quiet pyproject.toml --all-extras --universal --python-version 3.11 \
	  --fork-strategy fewest --no-header --no-annotate --output-file requirements.lock

clean: ## Remove figures/ and build/; runs/ and .venv stay
	rm -rf build figures

$(READY): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: set PYTHON=...")'
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --no-deps --requirement requirements.lock
	$(BIN)/pip install --quiet --no-deps --no-build-isolation --editable .
	@touch $@

# Each run leaves a .mk file that lists the modules and data it read and the files it wrote.
build/%.done: %.ipynb requirements.lock lib/swirlbook/runner/kernel.py \
    lib/swirlbook/runner/publish.py | $(READY)
	@$(RUNNER) build $<

# The folders change when a notebook is removed.
figures/claims.csv: $(call stamps,$(WANTED)) $(sort $(dir $(NOTEBOOKS))) notebooks/ \
    lib/swirlbook/report/ledger.py lib/swirlbook/studies.py \
    $(call force_if_missing,figures/claims.md) | $(READY)
	@$(RUNNER) ledger

-include $(wildcard $(patsubst %.ipynb,build/%.mk,$(NOTEBOOKS)))
