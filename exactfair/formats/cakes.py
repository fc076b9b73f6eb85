"""Reading a cake from a cake file, or from any file that holds an instance of items."""

from collections.abc import Mapping
from pathlib import Path

from exactfair.cake.instance import Cake, is_cake_file
from exactfair.errors import InputError, at
from exactfair.formats.files import extension, is_json, parse_json, read_bytes, text_of
from exactfair.formats.instances import instance_in
from exactfair.formats.options import ReadOptions
from exactfair.formats.workbooks import is_workbook


def read_cake(path: Path, options: ReadOptions) -> Cake:
    """The file's cake. That of items is their constructed cake, whose `source` they are."""
    with at(path):
        data = read_bytes(path)
        text = "" if is_workbook(data) else text_of(data, options.encoding)
        document = parse_json(text) if is_json(text) and "cake" in text else None
        if isinstance(document, Mapping) and "claims" in document:
            document = document.get("instance")
        if not is_cake_file(document):
            return Cake.constructed(instance_in(data, extension(path), options))
        for flag in "transpose", "scores", "skip":
            if getattr(options, flag):
                raise InputError(f"--{flag} does not apply to a cake file")
        return Cake.from_json(document)
