PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
CYTHON := $(shell find engine backends -name '*.pyx' -o -name '*.pxd')
FUZZ ?= show_text values midi_file midi_stream osc_packet fseq_file stream_packets recording
FUZZ_SECONDS ?= 40

.PHONY: build demo test lint fuzz bench vectors pictures clean

# A second make, because installing also builds, and the first has already looked at the times.
build: $(VENV)/.installed
	@$(MAKE) --silent $(VENV)/.built

demo: build
	$(BIN)/luxcue play --sim shows/demo.yaml

test: build
	$(BIN)/pytest -q -n auto

lint: build
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(BIN):$$PATH" cython-lint $(CYTHON)
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

fuzz: build
	$(BIN)/pip install --quiet --no-build-isolation --editable '.[fuzz]'
	for target in $(FUZZ); do $(BIN)/python -m tests.fuzz.run $$target -max_total_time=$(FUZZ_SECONDS) || exit; done

bench: build build/ledfx/.installed
	$(BIN)/python -m benchmarks

vectors: build
	$(BIN)/python -m benchmarks.vectors

pictures: build
	$(BIN)/python docs/images/draw.py
	$(BIN)/python docs/images/draw_signs.py
	PYTHONPATH=. $(BIN)/python docs/images/screenshot.py

clean:
	rm -rf $(VENV) build
	find engine backends -name '*.so' -delete

$(VENV)/.tools:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --upgrade 'setuptools>=77' 'Cython>=3.1'
	touch $@

$(VENV)/.installed: $(VENV)/.tools pyproject.toml
	$(BIN)/pip install --quiet --no-build-isolation --editable '.[dev,fseq,mqtt,osc,pictures,web]'
	$(BIN)/pip install --quiet python-rtmidi || echo 'python-rtmidi cannot be built here, so live MIDI ports are left out'
	touch $@ && touch $(VENV)/.built

$(VENV)/.built: setup.py $(CYTHON)
	$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@

# A peer for the benchmarks alone. If it cannot be installed, their table says so.
build/ledfx/.installed:
	-$(PYTHON) -m venv $(@D) && $(@D)/bin/pip install --quiet ledfx==2.2.1 && touch $@
