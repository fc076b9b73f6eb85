"""The certificates in certificates/, and what the checker must say of each."""

from pathlib import Path

FOLDER = Path(__file__).parents[2] / "certificates"
VALID = sorted((FOLDER / "valid").glob("*.json"))
INVALID = sorted((FOLDER / "invalid").glob("*.json"))
REASONS = dict(
    line.split("\t")
    for table in (FOLDER / "invalid").glob("*.tsv")
    for line in table.read_text(encoding="utf-8").splitlines()
)


def misjudged(check_file):
    """Yield the files that this checker gets wrong."""
    for path in VALID:
        if check_file(path).status != "verified":
            yield path
    for path in INVALID:
        verdict = check_file(path)
        if verdict.status != "rejected" or REASONS.get(path.name, "") not in verdict.reason:
            yield path
