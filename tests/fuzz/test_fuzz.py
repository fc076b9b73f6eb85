"""The quick, seeded version of tools/fuzz.py."""

import random
import re

import pytest

from tests.fuzz.targets import TARGETS, is_read, samples

ROUNDS = 300
STRANGE = [b"", b"\xff", b"\0", b"\n", b"-1", b"0", b"1/0", b"1e999999999", b"null", b"[]", b"{}"]


def spliced(data, donor, generator):
    """Replace a few tokens, or runs of them, by the donor's or by strange ones."""
    tokens, others = (re.findall(rb'"[^"]*"|[\w.]+|.', each, re.DOTALL) for each in (data, donor))
    for _ in range(generator.choice([1, 1, 2, 5])):
        start = generator.randrange(len(tokens) + 1)
        stop = start + generator.choice([0, 1, 1, 1, 4])
        tokens[start:stop] = [generator.choice(generator.choice([others, STRANGE]))]
    return b"".join(tokens)


@pytest.mark.parametrize("name", TARGETS)
def test_any_input_ends_in_a_result_or_a_clear_error(name, tmp_path):
    generator, seeds = random.Random(name), samples(name)
    inputs = (spliced(*generator.choices(seeds, k=2), generator) for _ in range(ROUNDS))
    assert {is_read(name, data, tmp_path) for data in inputs} == {True, False}
