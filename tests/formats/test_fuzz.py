"""Any bytes end in a result or an InputError."""

import io
import json
import random
import zipfile

import pytest

from exactfair import InputError, load
from exactfair.formats.allocations import read_allocation
from exactfair.formats.options import ReadOptions
from tests.formats import test_allocations, test_preferences, test_tables
from tests.formats.samples import saved, zipped

ROUNDS = 700
PIECES = [
    *(each.encode() for each in ',;\t\n\r "{}[]:#-./%0\0é€'),
    *(b"\xff", b"\x81", b"\xff\xfe", b"1e999", b"9" * 30, b"null", b"\\ud800", b",,", b"\n\n"),
    *(b"Total", b"capacity", b"conflict", b"yes", b"agent", b"item", b"value", b"rank", b"Ann"),
    *(b"choice 1", b"max items", b"last name"),
]
OPTIONS = {
    "transpose": [True],
    "scores": ["borda", "3,2", "yes=1,1=conflict"],
    "layout": ["long", "matrix", "choices"],
    "header": [True, False],
    "row_names": [True, False],
    "skip": ["Ann", "agent", "dog", ""],
    "keep": ["Total", ""],
    "delimiter": [";", "space", "-"],
    "decimal": ["comma", "point"],
    "encoding": ["cp1251", "utf-16", "hex", "idna", "utf-7"],
}
PREFERENCES = [
    *(getattr(test_preferences, name) for name in ("TOI", "CAT", "CATS", "SPLIDDIT")),
    json.dumps(test_preferences.FAIRPYX),
    json.dumps(test_allocations.INSTANCE.to_json()),
]


def damaged(content, generator):
    data = content.encode() if isinstance(content, str) else content
    if data.startswith(b"PK") and generator.random() < 0.8:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        name = generator.choice([n for n in members if "sheet" in n or "content" in n])
        return zipped(members | {name: damaged(members[name], generator)})
    for _ in range(generator.randint(1, 4)):
        start = generator.randint(0, len(data))
        stop = start + generator.choice([0, 0, 1, 1, 3, 12, 40, len(data)])
        data = data[:start] + generator.choice([b"", *PIECES]) + data[stop:]
    return data


def outcomes(folder, samples, read, seed):
    generator = random.Random(seed)
    for _ in range(ROUNDS):
        data = damaged(generator.choice(samples), generator)
        flags = generator.sample(sorted(OPTIONS), generator.choice([0, 0, 1, 2]))
        options = {flag: generator.choice(OPTIONS[flag]) for flag in flags}
        suffix = generator.choice([".csv"] * 8 + [".json", ".cat", ".soi", ".instance"])
        try:
            yield read(saved(folder, data, f"file{suffix}"), options) is not None
        except InputError:
            yield False
        except Exception as error:
            error.add_note(f"{suffix} {options} {data!r}")
            raise


def read_values(path, options):
    return load(path, **options)


def read_bundles(path, options):
    return read_allocation(path, test_allocations.INSTANCE, ReadOptions(**options))


@pytest.mark.parametrize(
    ("samples", "read"),
    [
        ([*test_tables.SAME.values(), *test_tables.CHOICES.values()], read_values),
        (PREFERENCES, read_values),
        (list(test_allocations.SAME.values()), read_bundles),
    ],
    ids=["tables", "preferences", "allocations"],
)
def test_damaged_files_are_read_or_refused(tmp_path, samples, read):
    assert set(outcomes(tmp_path, samples, read, seed=0)) == {True, False}
