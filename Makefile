PYTHON ?= python3
BIN := .venv/bin
DEMO := build/demo

.PHONY: demo test bench

demo: .venv/with-pdf,docx,xlsx
	@mkdir -p $(DEMO)
	$(BIN)/reliplan design specs/mixed.toml -o $(DEMO)/plan.json
	$(BIN)/reliplan render $(DEMO)/plan.json -o $(DEMO)/procedure.html
	$(BIN)/reliplan render $(DEMO)/plan.json -o $(DEMO)/procedure.pdf
	$(BIN)/reliplan decide $(DEMO)/plan.json specs/mixed.accept.csv -o $(DEMO)/report.html
	@echo
	@echo "The files are in $(DEMO): plan.json, procedure.html, procedure.pdf and report.html."

test: .venv/with-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy
	$(BIN)/pytest -n auto

bench: .venv/with-bench
	$(BIN)/python -m benchmarks

$(BIN)/python:
	$(PYTHON) -m venv .venv

# One stamp per extra, so that the demo does not wait for the test tools to install.
.venv/with-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	@touch $@
