# Each target sets up a virtual environment of its own, and installs again when a source has changed.
PYTHON ?= python3
SOURCES := pyproject.toml setup.py $(shell find api cli compat frontends runtime -name '*.py' -o -name '*.pyi' -o -name '*.pxd' -o -name '*.lark' -o -name '*.c')
DEMO := .venv/bin/lexfst
TURKISH := examples/turkish/nouns.lexc --rules examples/turkish/sounds.twolc

# In the conda environment, the virtual ones must see its pynini.
VENV := $(PYTHON) -m venv $(if $(wildcard $(CONDA_PREFIX)/conda-meta/pynini-*),--system-site-packages)
EXTENSION := editors/vscode

.PHONY: demo test install-test lint wheel vscode vscode-lint vscode-test clean

demo: .venv/installed
	$(DEMO) build $(TURKISH) -o build/nouns.net
	$(DEMO) lookup build/nouns.net kitabı gözlerimden burnum
	$(DEMO) lookdown build/nouns.net renk+N+Acc çocuk+N+Acc kedi+N+Dat
	$(DEMO) paradigm build/nouns.net kitap
	echo 'Kitabım evde.' | $(DEMO) analyse build/nouns.net --format cg
	$(DEMO) explain $(TURKISH) kitap+N+Acc kitapı

test: .venv-dev/installed
	.venv-dev/bin/pytest -n auto

# Installs the last commit by each route of docs/installing.md.
install-test: .venv-dev/installed
	LEXFST_TEST_INSTALLING=1 .venv-dev/bin/pytest -n auto tests/test_docs_setup.py

lint: .venv-dev/installed
	.venv-dev/bin/ruff check .
	.venv-dev/bin/ruff format --check .
	.venv-dev/bin/mypy -p lexfst

# auditwheel gives the wheel the oldest manylinux tag that this system's libraries allow.
wheel: .venv-wheel/installed
	rm -rf build/wheel dist/*.whl
	.venv-wheel/bin/python -m build --outdir build/wheel
	PATH="$(CURDIR)/.venv-wheel/bin:$$PATH" auditwheel repair --wheel-dir dist build/wheel/*.whl

vscode: $(EXTENSION)/node_modules/installed
	mkdir -p dist
	cd $(EXTENSION) && npm run --silent pack

vscode-lint: $(EXTENSION)/node_modules/installed
	cd $(EXTENSION) && npm run --silent lint

# It needs code-server and chromium on PATH.
vscode-test: vscode .venv/installed
	cd $(EXTENSION) && PATH="$(CURDIR)/.venv/bin:$$PATH" npm test

$(EXTENSION)/node_modules/installed: $(EXTENSION)/package-lock.json
	cd $(EXTENSION) && npm ci --no-audit --no-fund
	touch $@

.venv-wheel/installed:
	$(VENV) .venv-wheel
	.venv-wheel/bin/pip install --quiet build auditwheel patchelf
	touch $@

.venv/installed: $(SOURCES)
	$(VENV) .venv
	.venv/bin/pip install --quiet .
	touch $@

# Only a strict editable install shows mypy the folders as the one package that they install as.
.venv-dev/installed: $(SOURCES)
	$(VENV) .venv-dev
	.venv-dev/bin/pip install --quiet --editable '.[test,lint]' --config-settings editable_mode=strict
	touch $@

clean:
	rm -rf .venv .venv-dev .venv-wheel build dist *.egg-info $(EXTENSION)/node_modules $(EXTENSION)/out
