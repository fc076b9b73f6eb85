"""Coverage-guided fuzzing of one parser: python tools/fuzz.py TARGET [libFuzzer's flags]

For instance `python tools/fuzz.py graph -max_total_time=300`. It needs `pip install atheris`.
The targets are in tests/fuzz/targets.py. An input that fails is saved as crash-* or timeout-*.
"""

import sys
import tempfile
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
with atheris.instrument_imports(include=["exactfair", "proofs_check"]):
    from tests.fuzz.targets import TARGETS, is_read, samples


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1] not in TARGETS:
        sys.exit(f"{__doc__}\nTargets: {', '.join(TARGETS)}")
    program, name, *flags = sys.argv
    with tempfile.TemporaryDirectory() as scratch:
        corpus = Path(scratch, "corpus")
        corpus.mkdir()
        for number, sample in enumerate(samples(name)):
            (corpus / str(number)).write_bytes(sample)
        arguments = [program, str(corpus), "-timeout=20", "-rss_limit_mb=1024", *flags]
        atheris.Setup(arguments, lambda data: is_read(name, data, Path(scratch)))
        atheris.Fuzz()


if __name__ == "__main__":
    main()
