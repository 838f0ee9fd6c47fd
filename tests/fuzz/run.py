"""`python -m tests.fuzz.run TARGET [LIBFUZZER OPTIONS]` fuzzes one of `targets`. Findings go to build/fuzz."""

import logging
import sys
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["luxcue", "luxcue_backends"], enable_loader_override=False):
    from luxcue import Error
    from tests.fuzz.targets import TARGETS


def main(name, *options):
    [target] = [target for target in TARGETS if target.__name__ == name]
    corpus = Path("build/fuzz", name)
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(TARGETS[target]):
        (corpus / f"seed-{number}").write_bytes(seed)

    def attempt(data):
        with suppress(Error):
            target(data)

    logging.disable()
    atheris.Setup([name, str(corpus), f"-artifact_prefix={corpus}-", "-timeout=20", *options], attempt)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
