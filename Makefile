# Every target sets up what it needs in .venv. That takes Python 3.10 or newer and a C compiler.

PYTHON ?= python3
CORPORA ?= $(or $(WHOOSH_LATTICE_CORPORA),../shared/corpora)
export FUZZ_SECONDS ?= 600
PYTEST_FLAGS ?= --numprocesses auto

GSD = $(CORPORA)/annotated/ud-japanese-gsd
WIKIPEDIA = $(CORPORA)/annotated/wikipedia-annotated
KNBC = $(CORPORA)/annotated/knbc/all.knp.xz
GSDSIMP = $(CORPORA)/annotated/ud-chinese-gsdsimp
EDICT ?= /usr/share/edict
UNIDIC ?= /var/lib/mecab/dic/unidic
JUMANDIC ?= /var/lib/mecab/dic/juman-utf8
LOANWORDS = --loanwords $(EDICT)/edict --loanwords $(EDICT)/enamdict --loanwords unidic-lite \
	--raw $(CORPORA)/tasks/raw/kyoto-wiki.jsonl.xz
JSUT = --readings $(CORPORA)/readings/jsut/train.jsonl.xz
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
CYTHON_SOURCES := $(shell find morph_analyzer -name '*.pyx' -o -name '*.pxd' -o -name '*.pxi')
RELEASE_CHECKS := check-bounds check-faults check-fuzz check-lowest check-opensearch check-package check-pythons check-whoosh

.PHONY: help demo test test-opensearch lint model model-ja-juman model-zh terms release-check $(RELEASE_CHECKS) clean
.NOTPARALLEL:

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-16s %s\n", $$1, $$2 }' Makefile

demo: .venv/.compiled ## Search the built-in sample; installs no extras
	@$(BIN)/whoosh-lattice demo

test: .venv/.compiled .venv/.extra-dev ## Run the tests; those that need a missing corpus or peer are skipped
	WHOOSH_LATTICE_CORPORA="$(abspath $(CORPORA))" $(BIN)/python -m pytest $(PYTEST_FLAGS)

test-opensearch: .venv/.compiled .venv/.extra-dev ## Run the tests beside a real OpenSearch server; needs micromamba
	$(BIN)/python tests/support/opensearch_cluster.py $(MAKE) test

lint: .venv/.extra-dev ## Check style, types and the direction of imports
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	PATH="$(abspath $(BIN)):$$PATH" cython-lint $(CYTHON_SOURCES)
	$(BIN)/mypy
	$(BIN)/python tools/check_imports.py

model: .venv/.compiled .venv/.extra-train ## Rebuild the ja model from the corpora in CORPORA; needs Debian's unidic-mecab, edict and enamdict
	$(BIN)/whoosh-lattice train $(GSD)/train.conllu.xz --dev $(GSD)/dev.conllu.xz --dictionary $(UNIDIC) \
		--sudachi --other-standard $(WIKIPEDIA)/train.knp.xz --other-standard $(KNBC) --epochs 10 --short-floor 1e-6 \
		$(JSUT) --readings $(WIKIPEDIA)/train.knp.xz --readings $(KNBC) \
		$(LOANWORDS) --method shift-reduce --output morph_analyzer/models/ja

model-ja-juman: .venv/.compiled .venv/.extra-train ## Likewise ja-juman; also needs Debian's mecab-jumandic-utf8
	$(BIN)/whoosh-lattice train $(WIKIPEDIA)/train.knp.xz $(KNBC) \
		--dev $(WIKIPEDIA)/dev.knp.xz --dictionary $(JUMANDIC) --prior-weight 8 --sudachi --epochs 10 \
		$(JSUT) $(LOANWORDS) --output morph_analyzer/models/ja-juman

model-zh: .venv/.compiled .venv/.extra-train ## Likewise zh
	$(BIN)/whoosh-lattice train $(GSDSIMP)/train.conllu.xz --dev $(GSDSIMP)/dev.conllu.xz --dictionary cc-cedict \
		--output morph_analyzer/models/zh

terms: .venv/.compiled ## Work out the shipped models' terms again, after a change to the rules of indexing
	$(BIN)/python -m morph_analyzer.search.indexing.stored_terms $(dir $(wildcard morph_analyzer/models/*/terms.bin))

release-check: lint $(RELEASE_CHECKS) ## Lint, and the eight checks below

check-bounds: ## Run the tests with bounds checks in the compiled core
check-faults: ## Damage an index 1,000 times, and kill the indexer 1,000 times
check-fuzz: ## Fuzz each parser for FUZZ_SECONDS under AddressSanitizer; needs Clang
check-lowest: ## Run the tests on the oldest Python, with the lowest versions that pyproject.toml allows
check-opensearch: ## Kill one of three OpenSearch nodes while indexing, and then the indexer; needs micromamba
check-package: ## Run the demo from a wheel and from a git URL, each in an empty environment
check-pythons: ## Run the tests on the oldest and the newest Python installed
check-whoosh: ## Run the Whoosh tests on each supported Whoosh distribution
$(RELEASE_CHECKS): .venv/.extra-dev
	WHOOSH_LATTICE_CORPORA="$(abspath $(CORPORA))" bash .ci/release-check $(@:check-%=%)

clean: ## Remove the environment and all that was built
	rm -rf .venv build dist *.egg-info
	find morph_analyzer indexer -name '*.so' -delete

.venv/.installed: pyproject.toml setup.py
	@$(PYTHON) -c 'import sys; sys.exit("needs Python 3.10 or newer: make PYTHON=python3.12" if sys.version_info < (3, 10) else 0)'
	@echo "Installing into .venv and compiling the engine; this takes a minute or two, once." >&2
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@$(INSTALL) "pip>=24.2" "setuptools>=77" "Cython>=3.3.2"
	@$(INSTALL) --no-build-isolation --editable .
	@$(BIN)/python -m compileall -q morph_analyzer indexer search_demo corpora
	@touch $@ .venv/.compiled

.venv/.compiled: $(CYTHON_SOURCES) | .venv/.installed
	@test -z "$$(find $^ -newer $@ 2>&1)" || $(BIN)/python setup.py --quiet build_ext --inplace
	@touch $@

# Naming the installed project, not its folder, adds the extra without compiling again. A pip older than 24.2 would
# take a minute longer.
.venv/.extra-%: .venv/.installed
	$(INSTALL) "whoosh-lattice[$*]"
	@touch $@
