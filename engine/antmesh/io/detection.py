"""Which reader a file needs."""

from typing import Any

from antmesh.io.files import File


def read_file(file: File) -> Any:
    if file.suffix == ".graph":
        from antmesh.io.formats import metis

        return metis.read(file)
    import meshio

    name = meshio.extension_to_filetypes[file.suffix][-1]
    return meshio._helpers.reader_map[name](str(file.path))


def rank(name: str) -> int:
    return int(not name.lower().endswith((".h5", ".txt", ".xyz")))
