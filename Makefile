# Needs make and Python 3.11 or later. For another interpreter: make demo PYTHON=python3.12
PYTHON ?= python3
BIN := .venv/bin
FLOORS := .venv/floors
TESTS ?= -n auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder
LOCK := requirements.lock
INSTALL := $(BIN)/pip install -qq --disable-pip-version-check --constraint $(LOCK) --editable
DEMO := --db demo.db
APT := $(if $(filter 0,$(shell id -u)),,sudo) env DEBIAN_FRONTEND=noninteractive apt-get -qq
PROGRAMS := gap-core musescore3 pari-gp poppler-utils sagemath supercollider-language \
  texlive-latex-base texlive-pictures

.PHONY: atlas demo fuzz proofs test test-whole test-programs test-floors soak lint lock clean

demo: .venv/installed
	rm -f demo.db demo.db-wal demo.db-shm
	@printf '\n%s\n' "== Gurobi: stop after 50 classes (exit status 3), then resume with those as cuts"
	$(BIN)/vuza run 180 0,12,24,45,57,69 --solver gurobi --max-classes 50 $(DEMO) || [ $$? -eq 3 ]
	$(BIN)/vuza resume $(DEMO)
	@printf '\n%s\n' "== The default solver, which needs no licence"
	$(BIN)/vuza run 144 0,16,32,36,52,68 --solver cover $(DEMO)
	@printf '\n%s\n' "== Every Vuza canon with a period up to 144"
	$(BIN)/vuza census --up-to 144 $(DEMO)
	$(BIN)/vuza list --n 72 $(DEMO)
	@printf '\n%s\n' "Browse it with: $(BIN)/vuza serve $(DEMO)"

test: .venv/installed-test
	$(BIN)/pytest $(TESTS)

# The same, with every case of the sweeps of which `test` takes a sample.
test-whole: .venv/installed-test
	VUZA_TEST_WHOLE=1 $(BIN)/pytest $(TESTS)

# Each export in the program that it is for. On Debian it installs those, which take some 3 GB.
test-programs: .venv/installed-test
	$(APT) update
	$(APT) install --yes --no-install-recommends $(PROGRAMS)
	VUZA_TEST_PROGRAMS=1 $(BIN)/pytest tests/catalogue/render/test_programs.py

# Other people's programs prove each search of the paper's table complete. It needs cadical.
proofs: .venv/installed-test
	$(BIN)/python scripts/prove_table.py

# The tests on the oldest version of each dependency that pyproject.toml allows.
test-floors:
	$(PYTHON) -m venv --clear $(FLOORS)
	sed -n '/^.project.$$/,$$p' pyproject.toml | grep -oE '"[a-z0-9-]+>=[0-9a-z.]+' \
	  | sed 's/"//; s/>=/==/' > $(FLOORS)/floors.txt
	$(FLOORS)/bin/pip install --quiet --disable-pip-version-check \
	  --constraint $(FLOORS)/floors.txt --editable '.[test]' pysqlite3-binary
	$(FLOORS)/bin/pytest $(TESTS)

soak: .venv/installed-benchmark
	$(BIN)/python -m benchmarks.soak

# Ten minutes. For another time or seed: make fuzz FUZZ="--seconds 60 --seed 7"
fuzz: .venv/installed-test
	$(BIN)/python tests/fuzzing.py $(FUZZ)

lint: .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Hours. To add or renew a part only: make atlas PERIODS="912 918" FORMULAS="24 36"
# For one stage: make atlas ONLY=full-rank, or formulas, censuses or recounts
atlas: .venv/installed
	$(BIN)/python scripts/build_atlas.py $(PERIODS) $(if $(FORMULAS),--formulas $(FORMULAS)) \
	  $(if $(ONLY),--only $(ONLY))

# The newest versions that pyproject.toml allows, for every platform and Python. Then run the tests.
lock:
	$(PYTHON) -m venv .venv/lock
	.venv/lock/bin/pip install --quiet --disable-pip-version-check --upgrade uv
	.venv/lock/bin/uv pip compile pyproject.toml --quiet --upgrade --all-extras --universal \
	  --python-version 3.11 --no-annotate --custom-compile-command "make lock" --output-file $(LOCK)

clean:
	rm -rf .venv build dist *.egg-info .mypy_cache .pytest_cache .ruff_cache

.venv/installed: pyproject.toml $(LOCK)
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
	  "vuza needs Python 3.11 or later. Name one, as in: make demo PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(INSTALL) .
	touch $@

.venv/installed-%: .venv/installed
	$(INSTALL) '.[$*]'
	touch $@
