PYTHON ?= python3
DEMO := .venv-demo/bin
DEV := .venv/bin

.PHONY: demo test test-tools lint docs benchmark

demo: .venv-demo/installed
	mkdir -p build
	$(DEMO)/unimarc2rdf convert examples/authorities.txt --base https://example.org/auth/ \
		-o build/authorities.ttl --validate --report build/report.html
	@echo "The graph is build/authorities.ttl, and the report build/report.html."
	@echo "To browse it, run: $(DEMO)/unimarc2rdf serve build/authorities.ttl"

# Some tests start the command, which should not have to compile the package each time.
test: .venv/installed
	$(DEV)/python -m compileall -q converter
	$(DEV)/pytest -q -n auto --dist worksteal -m "not tools"

# The tests that need Virtuoso, Jena, Zebra, YAZ or Chromium. Each skips without its tool.
test-tools: .venv/installed
	$(DEV)/pytest -q -n auto --dist worksteal -m tools

lint: .venv/installed
	$(DEV)/ruff check .
	$(DEV)/ruff format --check .
	$(DEV)/mypy

# What is generated from the tables and the finding codes.
docs: .venv/installed
	$(DEV)/python -m docs.lrm_shapes
	$(DEV)/python -m docs.generate

benchmark: .venv/installed
	$(DEV)/python -m benchmarks.conversion

.venv-demo/installed: pyproject.toml
	$(PYTHON) -m venv .venv-demo
	$(DEMO)/pip install --quiet --editable .
	touch $@

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(DEV)/pip install --quiet --editable '.[dev]'
	touch $@
