# Each target sets up what it needs in .venv, at the versions of constraints.txt.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: validate test exhaustive lint site bench trust reports

validate: $(VENV)/.has-main
	$(BIN)/eddybench validate

test: $(VENV)/.has-test
	$(BIN)/pytest -q -n 2 --dist worksteal -m "not exhaustive"

exhaustive: $(VENV)/.has-examples
	$(BIN)/pytest -q -n 2 --dist worksteal -m exhaustive

site: $(VENV)/.has-docs
	$(BIN)/mkdocs build --strict

lint: $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright --pythonpath $(BIN)/python

bench: $(VENV)/.has-examples
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/suite_share.py
	$(BIN)/python benchmarks/scale.py
	$(BIN)/python benchmarks/twin_scale.py
	$(BIN)/python benchmarks/run_scale.py

trust: $(VENV)/.has-main
	$(BIN)/python benchmarks/trust.py --first 10000

# The only target that writes to the committed reports and pictures
reports: $(VENV)/.has-examples
	$(BIN)/eddybench validate --out reports
	$(BIN)/eddybench published --out reports/published
	for study in examples/studies/*.toml; do \
		PATH="$(abspath $(BIN)):$$PATH" eddybench study $$study --out reports/$$(basename $$study .toml) || exit; \
	done
	$(call scorecard,ngsolve,ngsolve)
	$(call scorecard,getdp,getdp)
	$(call scorecard,getdp-one-name,getdp, --one-name) || test $$? = 1
	$(call scorecard,freefem,freefem)
	$(BIN)/python docs/tools/pictures.py

scorecard = PATH="$(abspath $(BIN)):$$PATH" eddybench suite --out reports/suite/$(1) \
	--run 'python examples/solvers/$(2)_solver.py {mesh} {result} {case}$(3)'

EXTRAS_test := [test,cluster]
EXTRAS_lint := [test,cluster,lint]
EXTRAS_docs := [docs]
EXTRAS_examples := [test,cluster,examples]

$(VENV)/.has-%: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".$(EXTRAS_$*)"
	@touch $@

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "eddybench needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
