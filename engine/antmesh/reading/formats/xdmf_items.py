"""The data of an XDMF file. meshio's reader would open any path that the file names."""

import re
from xml.etree.ElementTree import Element

import h5py
import numpy as np

from antmesh.errors import InputError
from antmesh.reading.files import File
from antmesh.reading.formats.cells import Array
from antmesh.reading.formats.hdf import open_hdf
from antmesh.reading.formats.markup import own_text, parse_xml
from antmesh.reading.numbers import cut_off, excerpt, numbers, whole

_KINDS = {"float": "f", "int": "i", "uint": "u", "char": "i", "uchar": "u"}
_LONGEST_CHAIN = 16


def setting(element: Element, *names: str, default: str = "") -> str:
    """The first of these attributes that is there, in lower case. XDMF 2 and 3 name some differently."""
    given = {name.lower(): value.strip().lower() for name, value in element.attrib.items()}
    return next((given[name] for name in names if name in given), default)


class Items:
    def __init__(self, file: File) -> None:
        self.file, self.root = file, parse_xml(file.text)
        self._stores: dict[str, h5py.File] = {}

    def children(self, parent: Element, tag: str) -> list[Element]:
        """Those with a tag, with includes and references followed."""
        found = []
        for child in parent:
            found += self._included(child) if child.tag == "include" else [child]
        return [self._referred(child) for child in found if child.tag == tag]

    def values(self, item: Element) -> Array:
        kind = setting(item, "itemtype", "type", default="uniform")
        if kind == "hyperslab":
            selection, source = (self.values(part) for part in self.children(item, "DataItem"))
            bounds = whole(selection, "a hyperslab's bounds").reshape(3, -1).T.tolist()
            return source[tuple(slice(start, start + step * count, step) for start, step, count in bounds)]
        if kind != "uniform":
            raise InputError(f"it has a DataItem of type {excerpt(kind)}. Save it as .vtu in ParaView.")
        shape = [int(word) for word in setting(item, "dimensions").split()]
        values = self._stored(item, own_text(item))
        if shape and values.size < np.prod(shape, dtype=float):
            raise cut_off(f"{' × '.join(map(str, shape))} values", values.size)
        return values.reshape(shape) if shape and values.size == np.prod(shape) else values

    def _stored(self, item: Element, text: bytes) -> Array:
        number = setting(item, "numbertype", "datatype", default="float")
        name, place = text.decode().strip(), setting(item, "format", default="xml")
        if place == "xml":
            return numbers(text) if number == "float" else whole(numbers(text), "integers")
        if place == "binary":
            size = "1" if "char" in number else setting(item, "precision", default="4")
            order = ">" if setting(item, "endian") == "big" else "<"
            data = self.file.include(name).data[int(setting(item, "seek", default="0")) :]
            count = np.prod([int(word) for word in setting(item, "dimensions").split()])
            values = np.frombuffer(data, np.uint8)[: count * int(size)].view(order + _KINDS[number] + size)
            return values.astype(values.dtype.newbyteorder("="))
        name, _, path = (part.strip() for part in name.rpartition(":"))
        if name not in self._stores:
            self._stores[name] = open_hdf(self.file.include(name), count_all=False)
        if not isinstance(array := self._stores[name].get(path), h5py.Dataset):
            raise InputError(
                f"{name} holds no array {excerpt(path)}. Use the .h5 that was saved with this file."
            )
        self.file.reading.spend(array.nbytes)
        return np.asarray(array[()])

    def _included(self, include: Element) -> list[Element]:
        pointer = re.sub(r"^xpointer\((.*)\)$", r"\1", include.get("xpointer", "").strip())
        if name := include.get("href"):
            root = parse_xml(self.file.include(name).text)
            return _selected(root, pointer) if pointer else [root]
        return _selected(self.root, pointer)

    def _referred(self, element: Element) -> Element:
        for _ in range(_LONGEST_CHAIN):
            if not (reference := element.get("Reference")):
                return element
            element = _selected(self.root, (element.text or "").strip() if reference == "XML" else reference)[
                0
            ]
        raise InputError("its references go round in a circle. Export it again.")


def _selected(root: Element, path: str) -> list[Element]:
    """ElementTree knows most of XPath. This adds the two forms that FEniCS and XDMF 3 write."""
    above = Element("document")
    above.append(root)
    if steps := re.fullmatch(r"element\(((?:/\d+)+)\)", path):
        for step in steps[1].split("/")[1:]:
            above = above[int(step) - 1]
        return [above]
    start, _, choice = path.partition("*[self::")
    tags = re.findall(r"(?:^|self::)(\w+)", choice)
    found = [item for tag in tags or [""] for item in above.findall(f".{start}{tag}")]
    if not found:
        raise InputError(f"it refers to {excerpt(path)}, which is not there. Export it again.")
    return found
