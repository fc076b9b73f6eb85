"""Reading a cake from a cake file, or from any file that holds an instance of items."""

from contextlib import suppress
from pathlib import Path

from exactfair.cake.instance import FORMAT, Cake
from exactfair.errors import InputError, at
from exactfair.formats.files import parse_json, read_text
from exactfair.formats.instances import read_instance
from exactfair.formats.options import ReadOptions


def read_cake(path: Path, options: ReadOptions) -> Cake:
    """The file's cake. That of items is their constructed cake, whose `source` they are."""
    text = ""
    with suppress(InputError):  # A workbook is no text, and `read_instance` reports real faults.
        text = read_text(path, options.encoding)
    if text.lstrip().startswith("{") and FORMAT.partition("/")[0] in text:
        with at(path):
            return Cake.from_json(parse_json(text))
    return Cake.constructed(read_instance(path, options))
