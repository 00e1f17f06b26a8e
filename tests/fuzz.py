"""Coverage-guided fuzzing of every reader, with Atheris. Run by ``make fuzz``.

Arguments are libFuzzer's, such as ``-max_total_time=600``. The first byte of an input picks the
reader. A finding is saved in the temporary folder that is printed: add it to test_hardening.py.
"""

import sys
import tempfile
import warnings
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["goosemodel"]):
    from tests.readers import READERS, WORDS

TARGETS = list(READERS.values())


def one_input(data):
    if data:
        TARGETS[data[0] % len(TARGETS)][0](data[1:])


if __name__ == "__main__":
    warnings.simplefilter("error", RuntimeWarning)
    folder = Path(tempfile.mkdtemp(prefix="goosemodel-fuzz-"))
    (corpus := folder / "corpus").mkdir()
    for index, (_, seeds) in enumerate(TARGETS):
        for number, seed in enumerate(seeds):
            (corpus / f"{index}-{number}").write_bytes(bytes([index]) + seed)
    escaped = ("".join(f"\\x{byte:02x}" for byte in word) for word in WORDS if len(word) < 64)
    (folder / "words").write_text("".join(f'"{word}"\n' for word in escaped))
    print(f"Findings go to {folder}", flush=True)
    usual = ["-max_total_time=300", "-timeout=10", f"-dict={folder / 'words'}"]
    atheris.Setup(
        [sys.argv[0], *usual, f"-artifact_prefix={folder}/", *sys.argv[1:], str(corpus)], one_input
    )
    atheris.Fuzz()
