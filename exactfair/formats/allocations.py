"""Reading an allocation of an instance's items."""

from pathlib import Path

from exactfair.errors import at
from exactfair.formats.files import parse_json, read_text
from exactfair.formats.options import ReadOptions
from exactfair.instance import Bundles, Instance


def read_allocation(path: Path, instance: Instance, options: ReadOptions) -> Bundles:
    with at(path):
        return instance.bundles_of(parse_json(read_text(path)))
