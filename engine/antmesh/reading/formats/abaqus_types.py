"""The shape behind each Abaqus and CalculiX element name. Names follow rules, so this is a list of rules."""

import re

_SURFACES = {3: "triangle", 4: "quad", 6: "triangle", 8: "quad", 9: "quad"}
_SOLIDS = {
    4: "tetra",
    5: "pyramid",
    6: "wedge",
    8: "hexahedron",
    10: "tetra",
    13: "pyramid",
    15: "wedge",
    20: "hexahedron",
}
_LINES = {2: "line", 3: "line"}

# The number in these names is the number of nodes.
_FAMILIES = (
    (r"(?:T[23]D|(?:DC|DCC|AC)1D|R2D|RAX|RB[23]D|ACIN2D|ACINAX|F2D|FAX|FPC?[23]D)(\d)", _LINES),
    (r"(?:[RM]3D|SFM3D|ACIN3D|STRI|D?S|US)(\d)", _SURFACES),
    (r"(?:CP[ES]|CPEG|CG?AX|(?:DC|DCC|AC|EMC|COH|WARP)(?:2D|AX)|(?:GK|CIN)(?:PS|PE|AX))(\d)", _SURFACES),
    (r"(?:(?:C|DC|DCC|AC|EC|FC?|Q|QEC|EMC|COH|GK|CIN)3D|SC|CSS)(\d+)", _SOLIDS),
)
# These come first. Where nodes beyond the count are optional or out of order, they are left unread.
_EXCEPTIONS = {
    r"(?:B|PIPE|ELBOW)[23][13].*|FRAME[23]D|(?:D?S|MG?|SFMG?)AX1.*": ("line", 2),
    r"(?:B|PIPE|ELBOW)[23]2.*|(?:D?S|MG?|SFMG?)AX2.*": ("line", 3),
    r"F3D3": ("triangle", 3),
    r"C3D27.*": ("hexahedron", 20),
    r"CCL(?:9|18)\D*": ("wedge", 6),
    r"CCL(?:12|24)\D*": ("hexahedron", 8),
}
_UNREADABLE = r"GK(?:PS|PE|AX)6.*|GK3D[46]L.*"
_NOT_MESH = (
    r"(?:SPRING|DASHPOT|MASS|ROTARYI|CONN|D?GAP|DCOUP|JOINT|HEATCAP|IT[ST]|ISL|PC3D|PD3D|DRAG|GK[23]D2).*|D"
)


def element_shape(name: str) -> tuple[str, int] | None:
    """The shape and the number of nodes, if the name is known."""
    if re.fullmatch(_UNREADABLE, name):
        return None
    for pattern, known in _EXCEPTIONS.items():
        if re.fullmatch(pattern, name):
            return known
    for pattern, shapes in _FAMILIES:
        if (found := re.match(pattern, name)) and int(found[1]) in shapes:
            return shapes[int(found[1])], int(found[1])
    return None


def full_width(name: str) -> int | None:
    """The most nodes that an element has, where `element_shape` gives fewer."""
    found = re.match(r"C3D(27)|CCL(\d+)", name)
    return int(found[1] or found[2]) if found else None


def is_shell(name: str) -> bool:
    return bool(re.match(r"[RM]3D|SFM3D|ACIN3D|STRI|(?:D?S|US)\d", name))


def is_attachment(name: str) -> bool:
    """Springs, masses, connectors and the like, which have no extent to share with a neighbour."""
    return bool(re.fullmatch(_NOT_MESH, name))
