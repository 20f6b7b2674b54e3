# `make help` lists the targets. Written for GNU make 3.81 and later.
# Left empty, PYTHON is that of the environment, or python3 for a new one.
PYTHON ?=
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.installed
# What a target needs beyond `make all`: the stamps of extras in pyproject.toml.
extras = $(if $(READY),$(addprefix $(READY)-,$(1)))
RUNNER := $(BIN)/python -m swirltools.runner
UV := PATH="$(BIN):$$PATH" uv
TOOLS := tools/swirltools
RANKS ?= 1
JOBS ?= 2
export NOTEBOOK PARAMS OUT COMPILE INSTALLER
export OPENBLAS_NUM_THREADS := 1
SWIRLBOOK_NO_PDF := $(if $(filter export,$(MAKECMDGOALS)),,1)

# Without stored bytecode, each of the many processes would compile its libraries anew.
unexport PYTHONDONTWRITEBYTECODE

# Copies such as "01_models copy.ipynb" are left alone, as in `paths.notebooks_in`.
NOTEBOOKS := $(sort $(shell ls notebooks/*/*.ipynb | grep -Ev '[ ()]|-Copy[0-9]|/Untitled'))
STUDIES := $(sort $(notdir $(patsubst %/,%,$(dir $(NOTEBOOKS)))))
stamps = $(patsubst %.ipynb,build/%.done,$(1))
force_if_missing = $(if $(filter-out $(wildcard $(1)),$(1)),FORCE)

# The ledger waits for the studies that were asked for, and is written once.
ASKED := $(filter $(STUDIES),$(MAKECMDGOALS))
ASKED += $(if $(filter export,$(MAKECMDGOALS)),$(if $(OUT),,$(or $(ONLY),$(STUDIES))))
ifneq ($(if $(strip $(ASKED)),$(filter all book,$(MAKECMDGOALS)),all),)
ASKED := $(STUDIES)
endif
WANTED := $(filter $(foreach study,$(ASKED),notebooks/$(study)/%),$(NOTEBOOKS))
# Under -j, the first two compile different code, and the long simulations do not finish alone.
FIRST := notebooks/electrocyclone/05_% notebooks/spray_dryer/04_%
SLOW := notebooks/spray_dryer/% notebooks/electrocyclone/% notebooks/experiments/% \
    notebooks/optimization/07_%
ahead = $(filter $(1),$(2)) $(filter-out $(1),$(2))
WANTED := $(call ahead,$(FIRST),$(call ahead,$(SLOW),$(WANTED)))

.PHONY: all $(STUDIES) help setup lab run refresh test quick oldest mutate inputs lint bench cfd book \
    export verify lock clean FORCE
.SUFFIXES:

all: figures/claims.csv ## Regenerate every table, figure and the ledger

$(STUDIES): figures/claims.csv

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / {printf "  make %-9s %s\n", $$1, $$2}' Makefile
	@echo "  make <study>   Regenerate one of: $(STUDIES)"

setup: $(call extras,all) ## Install everything into .venv; other targets install only what they need

lab: $(call extras,lab) ## Open the notebooks in JupyterLab
	$(BIN)/jupyter lab --LabApp.default_url=/lab/tree/notebooks/start.ipynb

run: $(READY) ## Run NOTEBOOK=... with PARAMS="name=value ..." or a YAML file, into runs/ or OUT=...
	@$(RUNNER) run "$$NOTEBOOK" --parameters="$$PARAMS" --out="$$OUT"

refresh: figures/claims.csv ## Store fresh outputs in the notebooks: the baseline of `make test`
	@$(RUNNER) refresh $(WANTED)
	@test ! -f README.md || $(BIN)/python -m swirltools.book --readme

test: $(call extras,test) ## Run the tests, and compare the notebooks with their stored outputs
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder --durations 15 \
	  --nbval --nbval-current-env notebooks tests lib $(TOOLS)

quick: $(call extras,test) ## Run the tests that need no simulation, notebook or other program
	$(BIN)/pytest -q -n 2 --dist loadfile --quick

oldest: $(call extras,test) ## Test with the oldest dependencies that pyproject.toml allows
	$(UV) venv --quiet --clear --python $(BIN)/python build/oldest
	$(UV) pip install --quiet --python build/oldest --resolution lowest-direct --editable .
	$(UV) pip install --quiet --python build/oldest $$(grep -E '^($(TEST_TOOLS))==' requirements.lock)
	$(OLDEST_PYTEST) --quick
	$(OLDEST_PYTEST) tests/test_compiled.py tests/test_released.py tests/runner/test_make.py \
	  tests/cyclone/test_design.py -k "not probed and (not test_make or writes_outputs)"
OLDEST_PYTEST := NUMBA_CACHE_DIR="$(CURDIR)/build/oldest/compiled" build/oldest/bin/pytest -q
TEST_TOOLS := coolprop|fluids|hypothesis|import-linter|openpyxl|pytest

mutate: $(call extras,test) ## Count the wrong constants that the tests catch, or ONLY=<file>'s
	nice $(BIN)/python tools/mutate.py $(ONLY)

inputs: $(READY) ## Try each notebook, or ONLY=<study>, on distant inputs, one parameter at a time
	$(BIN)/python tests/notebooks/other_inputs.py --draw build/inputs $(ONLY)

lint: $(call extras,lint) ## Run ruff and mypy
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

verify: $(READY) ## Recompute all, or ONLY=<study>, in a scratch folder; compare with the commit
	@$(RUNNER) verify $(ONLY) --jobs $(JOBS)

# With OUT=..., that run is exported as it stands, and no notebook is run.
export: $(if $(OUT),,figures/claims.csv) | $(READY) ## Write PDFs and LaTeX of all, of ONLY=<study>, or of the run in OUT=...
	@$(RUNNER) export $(ONLY) --out="$$OUT"

book: all $(call extras,book) ## Build the offline site in build/book
	@$(BIN)/python -m swirltools.book

bench: $(call extras,test) ## Run the benchmarks, or ONLY=<name> of them; use a quiet machine
	@status=0; for script in $(patsubst %,tests/benchmarks/bench_%.py,$(or $(ONLY),*)); do \
	  echo "== $$script"; $(BIN)/python $$script || status=1; done; exit $$status

CFD_DRIVERS := hydrocyclone rig electrocyclone spray_dryer
cfd: $(READY) ## Solve the 3-D flows with OpenFOAM, on RANKS=N by LAUNCHER=...; takes hours
	@failed=; for driver in $(CFD_DRIVERS); do echo "== $$driver"; \
	  $(BIN)/python -m swirltools.studies.$$driver $(CFD_OPTIONS) || failed="$$failed $$driver"; done; \
	  test -z "$$failed" || { echo "failed:$$failed" >&2; exit 1; }
CFD_OPTIONS = --ranks $(RANKS) $(if $(LAUNCHER),--launcher "$(LAUNCHER)")

lock: $(call extras,test) ## Resolve requirements.lock again after a change to pyproject.toml
	$(UV) pip compile --quiet pyproject.toml --all-extras --universal --python-version 3.11 \
	  --fork-strategy fewest --no-header --no-annotate --output-file requirements.lock

clean: ## Remove figures/ and build/; runs/ and .venv stay
	rm -rf build figures

home = $(shell "$(1)" -c 'import sys; print(sys.base_prefix, sys.hexversion, sep=":")' 2>/dev/null)
ifneq ($(if $(PYTHON),$(call home,$(PYTHON))),$(if $(PYTHON),$(call home,$(BIN)/python)))
$(READY): FORCE
endif
$(READY): requirements.lock pyproject.toml
	tools/install.sh "$(PYTHON)" "$(VENV)"
	@touch $@

$(READY)-%: $(READY)
	tools/install.sh "$(PYTHON)" "$(VENV)" $*
	@touch $@

# Each run leaves a .mk file that lists the modules and data it read and the files it wrote.
# A stale notebook only loses its stamp here: one process runs them all, which is much quicker.
build/%.done: %.ipynb requirements.lock $(TOOLS)/runner/kernel.py $(TOOLS)/runner/publish.py \
    | $(READY)
	@rm -f $@ # to build $<

# The folders change when a notebook is removed.
figures/claims.csv: $(call stamps,$(WANTED)) $(sort $(dir $(NOTEBOOKS))) notebooks/ \
    $(wildcard $(TOOLS)/ledger/*.py) $(TOOLS)/papers.py \
    $(wildcard data/*/verdicts.toml data/*/ranges.toml data/inventory.csv) \
    $(call force_if_missing,figures/claims.md figures/conclusions.csv figures/items.csv) | $(READY)
	@env SWIRLBOOK_NO_PDF=$(SWIRLBOOK_NO_PDF) $(RUNNER) update $(WANTED)
	@$(RUNNER) ledger

-include $(wildcard $(patsubst %.ipynb,build/%.mk,$(NOTEBOOKS)))
