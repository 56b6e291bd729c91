PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet
PACKAGES := cli corpus harmony ingest report schema spark sql

.PHONY: demo test test-all test-floors lint bench bench-growth docs

demo: .venv/has-music21
	$(BIN)/chromadb demo --db demo.duckdb
	$(BIN)/chromadb report --db demo.duckdb --html demo.html
	@echo "Open $(abspath demo.html) in a browser to explore it."

test: .venv/has-test
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(TESTS)

# Also needs Java 17 or later, Node with npm, Chromium and git.
test-all: .venv/has-integration .venv/has-pyspark .venv/has-clients
	CHROMADB_CLIENTS=$(abspath .venv/clients) $(MAKE) test

# The lowest versions that pyproject.toml allows, in an environment of their own.
test-floors: .venv/has-test
	rm -rf build/floors build/lib && $(PYTHON) -m venv --without-pip build/floors
	$(BIN)/python tests/floors.py > build/floors/lowest.txt
	$(BIN)/python -m pip --python build/floors/bin/python install --quiet --requirement build/floors/lowest.txt .
	$(BIN)/python tests/floors.py build/floors/bin/chromadb

# mypy and import-linter find a namespace package by its folders, so they read the source through links.
lint: .venv/has-lint .venv/has-node-tools
	.venv/node/node_modules/.bin/biome check --error-on-warnings report/page/scripts
	.venv/node/node_modules/.bin/tsc --allowJs --checkJs --strict --noEmit --target es2023 --module es2022 report/page/scripts/*.js
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p build/typing/chromadb_music
	for package in $(PACKAGES); do ln -sfn ../../../$$package build/typing/chromadb_music/$$package; done
	cd build/typing && ../../$(BIN)/mypy --config-file ../../pyproject.toml -p chromadb_music
	PYTHONPATH=build/typing $(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/sqlfluff lint --processes 0 sql schema

bench: .venv/has-bench .venv/has-pyspark
	@test -n "$(CORPUS)$(SCORES)" || { echo "Usage: make bench CORPUS=folder SCORES=folders [OPTIONS=--quick]"; exit 2; }
	$(if $(CORPUS),$(BIN)/python bench/speed.py "$(CORPUS)" $(OPTIONS))
	$(if $(SCORES),$(BIN)/python bench/scores.py $(SCORES))

bench-growth: .venv/has-test
	$(BIN)/python bench/growth.py $(if $(CORPUS),"$(CORPUS)") $(OPTIONS)

docs: .venv/has-music21
	$(BIN)/python -c "from chromadb_music.report.terminal.view_reference import reference_page as page; print(page(), end='')" > docs/views.md

# Debian's Python has no venv module unless python3-venv is installed; pip can supply virtualenv instead.
.venv/has-pip:
	$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'chromadb needs Python 3.11 or later')"
	$(PYTHON) -m venv .venv || { $(PYTHON) -m pip install --quiet --target build/virtualenv virtualenv \
		&& PYTHONPATH=build/virtualenv $(PYTHON) -m virtualenv --clear .venv; }
	touch $@

.venv/has-clients: .venv/has-pip
	$(PIP) --upgrade --no-warn-conflicts --target .venv/clients/duckdb-1.4 "duckdb==1.4.*"
	npm install --silent --prefix .venv/clients @duckdb/node-api
	touch $@

.venv/has-node-tools: .venv/has-pip
	npm install --silent --prefix .venv/node @biomejs/biome@2 typescript@5
	touch $@

# Each install builds the package, so this takes all extras at once.
.venv/has-everything: pyproject.toml .venv/has-pip
	$(PIP) --editable ".[test,lint,integration,pyspark]"
	touch $@ $(addprefix .venv/has-,music21 test lint integration pyspark)

.venv/has-%: pyproject.toml .venv/has-pip
	$(PIP) --editable ".[$*]"
	touch $@
