PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: paper test lint bench install

paper: $(READY) ## check the paper's results; ARGS="proposition_3 --examples 500"
	$(BIN)/python -m paper_checks $(ARGS)

test: $(READY) ## run the tests, and every example in the docs
	$(BIN)/python -m pytest -n auto $(ARGS)

lint: $(READY) ## style, types and the direction of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(READY) ## time the library beside its peers; ARGS names some benchmarks
	$(BIN)/python -m tests.benchmarks $(ARGS)

install: ## set up .venv again, for instance after installing cddlib's headers
	rm -f $(READY)
	$(MAKE) $(READY)

$(READY): pyproject.toml .ci/install
	PYTHON="$(PYTHON)" sh .ci/install
	touch $@
