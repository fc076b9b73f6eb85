"""The certificates in certificates/, and what the checker must say of each."""

from collections import defaultdict
from pathlib import Path

FOLDER = Path(__file__).parents[2] / "certificates"
VALID = sorted((FOLDER / "valid").glob("*.json"))
INVALID = sorted((FOLDER / "invalid").glob("*.json"))


def expected_words(folder):
    """For a file's name, the texts that its verdict must contain, from the folder's tables."""
    words = defaultdict(list)
    for table in (FOLDER / folder).glob("*.tsv"):
        for line in table.read_text(encoding="utf-8").splitlines():
            name, text = line.split("\t")
            words[name].append(text)
    return words


STATEMENTS, REASONS = expected_words("valid"), expected_words("invalid")


def misjudged(check_file):
    """Yield the files that this checker gets wrong."""
    for paths, words, code in (VALID, STATEMENTS, 0), (INVALID, REASONS, 1):
        for path in paths:
            verdict = check_file(path)
            said = " ".join([verdict.reason, *verdict.statements])
            decided_right = (verdict.exit_code, bool(verdict)) == (code, code == 0)
            if not (decided_right and all(text in said for text in words[path.name])):
                yield path
