# `make` regenerates the paper. CORES sets the cores, and ARGS goes to `igsopt reproduce`.
PYTHON ?= python3
VENV ?= .venv
CORES ?= all
ARGS ?=
BIN := $(VENV)/bin
READY := $(subst $() ,\ ,$(VENV))/.ready
INSTALL := "$(BIN)/python" -m pip install --quiet --disable-pip-version-check
# This checkout's own code, even in the environment of another.
REPRODUCE := PYTHONPATH="$$PWD/src$${PYTHONPATH:+:$$PYTHONPATH}" "$(BIN)/python" -m igsopt reproduce --cores $(CORES)

.PHONY: paper paper-only test test-quick lint check reference report test-slurm stress bench

paper: $(READY)
	@$(REPRODUCE) $(ARGS)

paper-only: $(READY)
	@$(REPRODUCE) --configfile config/paper_only.yaml $(ARGS)

$(READY): envs/requirements.txt envs/mosek.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "igsopt needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv "$(VENV)"
	$(INSTALL) --requirement envs/requirements.txt
	@$(INSTALL) --no-deps --requirement envs/mosek.txt 2> /dev/null || echo "MOSEK has no build for this system. Going on with Clarabel."
	$(INSTALL) --no-deps --no-build-isolation --editable .
	touch "$@"

lint: $(READY)
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/snakefmt" --check Snakefile workflow/rules examples/workflow/Snakefile
	"$(BIN)/mypy"

test: lint
	"$(BIN)/pytest" --numprocesses auto

test-quick: $(READY)
	"$(BIN)/pytest" --numprocesses auto -m "not slow and not slurm"

# Both run the whole paper from nothing, in a scratch folder.
check: $(READY)
	"$(BIN)/python" -m tests.reproduction --cores $(CORES)

reference: $(READY)
	"$(BIN)/python" -m tests.reproduction --cores $(CORES) --update

report: paper
	@$(REPRODUCE) --report report.html $(ARGS)

test-slurm: $(READY)
	"$(BIN)/pytest" -m slurm

stress: $(READY)
	"$(BIN)/python" -m benchmarks.stress $(ARGS)

bench: $(READY)
	"$(BIN)/python" -m benchmarks.speed $(ARGS)
	"$(BIN)/python" -m benchmarks.joint
	"$(BIN)/python" -m benchmarks.scaling
	"$(BIN)/python" -m benchmarks.duality
	"$(BIN)/python" -m benchmarks.sum_rate
	"$(BIN)/python" -m benchmarks.misses
	"$(BIN)/python" -m benchmarks.short_scripts
	"$(BIN)/python" -m benchmarks.channel_errors
	"$(BIN)/python" -m benchmarks.large_arrays
	"$(BIN)/python" -m benchmarks.baselines
	"$(BIN)/python" -m benchmarks.scheduling
	"$(BIN)/python" -m benchmarks.splitting
	"$(BIN)/python" -m benchmarks.real
	"$(BIN)/python" -m benchmarks.optimal
	"$(BIN)/python" -m benchmarks.proofs
	"$(BIN)/python" -m benchmarks.paper_loss
