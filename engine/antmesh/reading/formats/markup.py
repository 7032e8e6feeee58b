"""XML in any encoding. ElementTree fetches no outside entity, and expat refuses a bomb of them."""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from antmesh.errors import InputError


def parse_xml(text: bytes) -> Element:
    """`text` is UTF-8, whatever its declaration says. Tags lose their name spaces."""
    text = re.sub(rb"\A\s*<\?xml[^>]*>", b"", text)
    if b"<xi:" in text and b"xmlns:xi" not in text:
        text = text.replace(b"<xi:", b"<").replace(b"</xi:", b"</")
    try:
        root = ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise InputError(
            f"its XML is broken ({error}). It may be cut off. Copy or export it again."
        ) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def own_text(element: Element) -> bytes:
    """The text in an element, round any children."""
    return " ".join([element.text or "", *(child.tail or "" for child in element)]).encode()
