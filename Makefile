PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
CYTHON := $(shell find engine backends -name '*.pyx' -o -name '*.pxd')
FUZZ ?= show_text values midi_file midi_stream osc_packet fseq_file sound_file stream_packets recording control_line state_file
FUZZ_SECONDS ?= 40
WHEELS ?= trixie-arm64 bookworm-arm64 trixie-amd64 bookworm-amd64
GUIDE_SYSTEMS ?= trixie-arm64 trixie-armhf

.PHONY: build demo test lint fuzz home-assistant bench vectors pictures wheels install-guide clean

build: $(VENV)/.built $(VENV)/.installed

demo: $(VENV)/.built $(VENV)/.installed-for-demo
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
	@echo 'Installing atheris'
	$(BIN)/pip install --quiet --no-build-isolation --editable '.[fuzz]'
	for target in $(FUZZ); do $(BIN)/python -m tests.fuzz.run $$target -max_total_time=$(FUZZ_SECONDS) || exit; done

# In a network namespace that has only loopback, so that nothing of Home Assistant's can reach another machine.
home-assistant: build build/home-assistant/.installed
	unshare --map-root-user --net $(BIN)/python -m tests.home_assistant.run build/home-assistant/bin/python

bench: build build/ledfx/.installed
	$(BIN)/python -m benchmarks

vectors: build
	$(BIN)/python -m benchmarks.vectors

pictures: build
	$(BIN)/python docs/images/draw.py
	$(BIN)/python docs/images/draw_signs.py
	PYTHONPATH=. $(BIN)/python docs/images/screenshot.py

wheels: $(VENV)/.tools
	$(BIN)/pip install --quiet build wheel
	PATH="$(abspath $(BIN)):$$PATH" packaging/build-wheels $(WHEELS)
	PATH="$(abspath $(BIN)):$$PATH" packaging/check-wheels $(WHEELS)

install-guide:
	for system in $(GUIDE_SYSTEMS); do packaging/check-install-guide $$system || exit; done

clean:
	rm -rf $(VENV) build dist
	find engine backends -name '*.so' -delete

$(VENV)/.tools:
	@echo 'Making a virtual environment in $(VENV), with Cython'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --upgrade 'setuptools>=77' 'Cython>=3.1'
	@touch $@

$(VENV)/.built: $(VENV)/.tools setup.py $(CYTHON)
	@echo 'Compiling the extensions that have changed; all of them take about a minute on a PC'
	$(BIN)/python setup.py --quiet build_ext --inplace
	@touch $@

$(VENV)/.installed-for-demo: pyproject.toml | $(VENV)/.built
	@echo 'Installing luxcue and the packages that it needs, without extras'
	$(BIN)/pip install --quiet --no-build-isolation --editable .
	@touch $@

$(VENV)/.installed: pyproject.toml | $(VENV)/.built
	@echo 'Installing luxcue with its extras, and the tools for tests and linting'
	$(BIN)/pip install --quiet --no-build-isolation --editable '.[audio,dev,fseq,mqtt,osc,pictures,web]'
	$(BIN)/pip install --quiet python-rtmidi || echo 'python-rtmidi cannot be built here, so live MIDI ports are left out'
	@touch $@ $(VENV)/.installed-for-demo

# Home Assistant 2025.3 needs Python 3.13. The date keeps its dependencies at the versions of its time.
HOME_ASSISTANT_PYTHON ?= python3.13
build/home-assistant/.installed:
	@echo 'Installing Home Assistant in $(@D), which takes 440 MB'
	$(BIN)/pip install --quiet uv
	$(BIN)/uv venv --quiet --allow-existing --no-python-downloads --python $(HOME_ASSISTANT_PYTHON) $(@D)
	$(BIN)/uv pip install --quiet --python $(@D)/bin/python --exclude-newer 2025-03-25 \
		homeassistant==2025.3.4 aiohttp==3.11.13 paho-mqtt==2.1.0
	touch $@

# A peer for the benchmarks alone. If it cannot be installed, their table says so.
build/ledfx/.installed:
	@echo 'Installing LedFx in $(@D), which takes 350 MB'
	-$(PYTHON) -m venv $(@D) && $(@D)/bin/pip install --quiet ledfx==2.2.1 && touch $@
