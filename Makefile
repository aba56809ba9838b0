PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
NOTEBOOKS ?= $(wildcard book/*.ipynb)

.PHONY: book test lab bench lint unit notebooks browser install-test refresh lock clean
.NOTPARALLEL:

book: $(READY)
	$(BIN)/jupyter-book build . --warningiserror --keep-going
	@echo "Open _build/html/index.html"

test: lint unit notebooks browser

lab: $(READY)
	$(BIN)/jupyter lab book $(if $(filter 0,$(shell id -u)),--allow-root)

bench: $(READY)
	$(BIN)/python -m benchmarks

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

unit: $(READY)
	$(BIN)/pytest --ignore tests/browser --ignore tests/install

notebooks: $(READY)
	$(BIN)/pytest --nbval --nbval-current-env --nbval-cell-timeout 900 \
		--nbval-sanitize-with book/nbval.cfg $(NOTEBOOKS)

# Without Chromium these tests say that they were skipped, and need no site.
browser: $(READY)
	@if $(BIN)/python -c 'from tests.browser.chromium import CHROMIUM; exit(not CHROMIUM)'; \
		then $(MAKE) book; fi
	$(BIN)/pytest tests/browser

install-test: $(READY)
	$(BIN)/pytest tests/install

refresh: $(READY)
	$(BIN)/python tools/refresh_notebooks.py $(NOTEBOOKS)

lock: $(READY)
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		requirements.in --output-file requirements.txt

clean:
	rm -rf _build

# uv installs in seconds. pip stands in where only pip knows the way to the packages.
$(READY): requirements.txt pyproject.toml
	$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or exit("Python 3.11 or later is needed")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint requirements.txt uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --requirement requirements.txt \
		|| $(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@
