PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PYTEST := OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 $(BIN)/pytest -q -rs -n 2 --dist worksteal

.PHONY: demo test test-external test-firefox lint docs bench test-oldest

MICHIGAN := examples/airports.csv --label state --positive MI --features longitude,latitude --space polygons

demo: $(VENV)/.with-html
	$(BIN)/weakhull learn $(MICHIGAN) --plot michigan.png -o michigan.json
	$(BIN)/weakhull plot michigan.json examples/airports.csv -o michigan.html

test: $(VENV)/.with-test
	$(PYTEST) -m 'not external'

test-external: $(VENV)/.with-test
	$(PYTEST) -m external

# The pages in a stock Firefox. Later versions of Playwright send it a command that its long-term release lacks.
test-firefox: $(VENV)/.with-test
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --upgrade --target $(VENV)/firefox 'playwright==1.57.0'
	WEAKHULL_BROWSER=firefox PYTHONPATH=$(VENV)/firefox $(PYTEST) tests/plotting/test_page.py

lint: $(VENV)/.with-test $(VENV)/.with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict src
	$(BIN)/lint-imports

# The manual as a site. A broken link or any other warning fails it.
docs: $(VENV)/.with-docs
	$(BIN)/sphinx-build -q -E -W --keep-going -d $(VENV)/doctrees docs site

bench: $(VENV)/.with-bench
	$(BIN)/python -m benchmarks $(SECTIONS)

# The tests at the lowest versions that pyproject.toml allows. Those have wheels for Python 3.11.
test-oldest: $(VENV)/.with-lint
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(VENV)-oldest
	$(BIN)/uv pip install --quiet --python $(VENV)-oldest --resolution lowest-direct -e '.[test]'
	$(VENV)-oldest/bin/pytest -q -rs -n 2

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.with-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e '.[$*]'
	touch $@
