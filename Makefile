# `make` regenerates the paper. CORES sets the cores, and ARGS goes to Snakemake.
PYTHON ?= python3
VENV ?= .venv
CORES ?= all
ARGS ?=
BIN := $(abspath $(VENV))/bin
READY := $(VENV)/.ready
SNAKEMAKE := "$(BIN)/snakemake" --snakefile "$(CURDIR)/Snakefile" --cores $(CORES)

.PHONY: paper test lint check reference report test-slurm stress bench

paper: $(READY)
	$(SNAKEMAKE) $(ARGS)

$(READY): envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "igsopt needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv "$(VENV)"
	"$(BIN)/python" -m pip install --quiet --requirement envs/requirements.txt
	"$(BIN)/python" -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch "$@"

lint: $(READY)
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/snakefmt" --check Snakefile workflow/rules
	"$(BIN)/mypy"

test: lint
	"$(BIN)/pytest" --numprocesses auto

# Both run the whole paper from nothing, in a scratch folder.
check: $(READY)
	"$(BIN)/python" -m tests.reproduction --cores $(CORES)

reference: $(READY)
	"$(BIN)/python" -m tests.reproduction --cores $(CORES) --update

report: paper
	$(SNAKEMAKE) --report report.html $(ARGS)

test-slurm: $(READY)
	"$(BIN)/pytest" -m slurm

stress: $(READY)
	"$(BIN)/python" -m benchmarks.stress $(ARGS)

bench: $(READY)
	"$(BIN)/python" -m benchmarks.speed $(ARGS)
	"$(BIN)/python" -m benchmarks.joint
	"$(BIN)/python" -m benchmarks.scaling
