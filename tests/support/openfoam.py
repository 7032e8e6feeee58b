"""An OpenFOAM mesh of four cells, written face by face."""

import numpy as np

from antmesh.mesh.shapes import side_table

POINTS = np.array(
    [
        *[(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))],
        *[(0.5, 0.5, 2), (0.5, -1, 1.5), (2, 0, 0), (2, 0, 1)],
    ]
)
SOLIDS = [
    ("pyramid", [4, 5, 6, 7, 8]),
    ("hexahedron", list(range(8))),
    ("tetra", [4, 5, 8, 9]),
    ("wedge", [1, 10, 2, 5, 11, 6]),
]
CELLS = [[[nodes[c] for c in face] for face in side_table(shape, len(nodes))] for shape, nodes in SOLIDS]


def polymesh(cells=CELLS, baffle=None, types=None, arch=None, compact=True):
    """The files of a mesh, by name. Its first two boundary faces are the patch `inlet`."""
    users = {}
    for cell, faces in enumerate(cells):
        for face in faces:
            users.setdefault((frozenset(face), cell if set(face) == baffle else -1), []).append((cell, face))
    sides = sorted(users.values(), key=len, reverse=True)
    faces, neighbours = [side[0][1] for side in sides], [side[1][0] for side in sides if len(side) == 2]

    def listed(values, column=0):
        if types:
            dtype = (*types, "u1")[column]
            return b"%d\n(%b)" % (len(values), np.array(values, dtype).tobytes()) if len(values) else b"0"
        words = [f"({' '.join(map(str, row))})" if column == 1 else str(row) for row in values]
        return f"{len(words)}({' '.join(words)})".encode()

    def file(kind, body):
        machine = f'arch "{arch}";' if arch else ""
        header = f"format {'binary' if types else 'ascii'}; {machine} class {kind}; meta {{names 1(a);}}"
        return (
            f"/*---*\\ (C++) \\*---*/\nFoamFile\n{{{header}}}\n// * //\n".encode() + body + b"\n// (end) //\n"
        )

    def zone(kind, name, members, more=b""):
        return file("regIOobject", b"1(%b{%bLabels List<label> %b;%b})" % (name, kind, listed(members), more))

    if types and compact:
        table = listed(np.cumsum([0, *map(len, faces)])) + listed(np.concatenate(faces))
    else:
        table = b"%d\n(\n%b\n)" % (len(faces), b"\n".join(map(listed, faces)))
    inner = len(neighbours)
    patches = (
        f"2(inlet {{type patch; inGroups 1(open); nFaces 2; startFace {inner};}}"
        f"walls {{type wall; nFaces {len(faces) - inner - 2}; startFace {inner + 2};}})"
    )
    return {
        "points": file("vectorField", listed(POINTS, 1)),
        "faces": file("faceCompactList" if types and compact else "faceList", table),
        "owner": file("labelList", listed([side[0][0] for side in sides])),
        "neighbour": file("labelList", listed(neighbours)),
        "boundary": file("polyBoundaryMesh", patches.encode()),
        "cellZones": zone(b"cell", b"inlet", [3, 1]),
        "faceZones": zone(b"face", b"fan", [0], b"flipMap List<bool> %b;" % listed([1], 2)),
        "pointZones": zone(b"point", b"tip", [8]),
    }


def stored(folder, files, below="constant/polyMesh"):
    (folder / below).mkdir(parents=True, exist_ok=True)
    for name, data in files.items():
        (folder / below / name).write_bytes(data)
    return folder
