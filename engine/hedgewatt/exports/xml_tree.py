"""Nested pairs to XML bytes. ElementTree escapes all text."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from xml.etree import ElementTree

from hedgewatt.exports.writing import plain_number


@dataclass(frozen=True)
class Attributed:
    text: str
    attributes: Mapping[str, str]


Node = tuple[str, "str | int | Decimal | Attributed | list[Node]"]


def write_xml(root: str, namespace: str, children: Iterable[Node]) -> bytes:
    element = ElementTree.Element(root, xmlns=namespace)
    _add(element, children)
    ElementTree.indent(element)
    content: bytes = ElementTree.tostring(element, encoding="UTF-8", xml_declaration=True)
    return content + b"\n"


def _add(parent: ElementTree.Element, children: Iterable[Node]) -> None:
    for tag, content in children:
        element = ElementTree.SubElement(parent, tag)
        if isinstance(content, list):
            _add(element, content)
        elif isinstance(content, Attributed):
            element.text, element.attrib = content.text, dict(content.attributes)
        else:
            element.text = content if isinstance(content, str) else plain_number(content)
