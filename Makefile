# Each target sets up a virtual environment of its own, and installs again when a source has changed.
PYTHON ?= python3
SOURCES := pyproject.toml setup.py $(shell find api cli compat frontends runtime -name '*.py' -o -name '*.pyi' -o -name '*.pxd' -o -name '*.lark' -o -name '*.c')
DEMO := .venv/bin/lexfst
TURKISH := examples/turkish/nouns.lexc --rules examples/turkish/sounds.twolc

.PHONY: demo test lint clean

demo: .venv/installed
	$(DEMO) build $(TURKISH) -o build/nouns.net
	$(DEMO) lookup build/nouns.net kitabı gözlerimden burnum
	$(DEMO) lookdown build/nouns.net renk+N+Acc çocuk+N+Acc kedi+N+Dat
	$(DEMO) explain $(TURKISH) kitap+N+Acc kitapı

test: .venv-dev/installed
	.venv-dev/bin/pytest -n auto

lint: .venv-dev/installed
	.venv-dev/bin/ruff check .
	.venv-dev/bin/ruff format --check .
	.venv-dev/bin/mypy -p lexfst

.venv/installed: $(SOURCES)
	$(PYTHON) -m venv .venv
	.venv/bin/pip install --quiet .
	touch $@

# Only a strict editable install shows mypy the folders as the one package that they install as.
.venv-dev/installed: $(SOURCES)
	$(PYTHON) -m venv .venv-dev
	.venv-dev/bin/pip install --quiet --editable '.[test,lint]' --config-settings editable_mode=strict
	touch $@

clean:
	rm -rf .venv .venv-dev build dist *.egg-info
