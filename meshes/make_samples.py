"""Make the sample meshes: `python meshes/make_samples.py` (needs the gmsh package)."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path

import gmsh

FOLDER = Path(__file__).parent / "antmesh_meshes"
occ = gmsh.model.occ

Shapes = list[tuple[int, int]]


def disk(x: float, y: float, radius: float) -> tuple[int, int]:
    return 2, occ.addDisk(x, y, 0, radius, radius)


def outline(corners: Sequence[tuple[float, float]]) -> tuple[int, int]:
    points = [occ.addPoint(x, y, 0) for x, y in corners]
    lines = [occ.addLine(start, end) for start, end in zip(points, points[1:] + points[:1], strict=True)]
    return 2, occ.addPlaneSurface([occ.addCurveLoop(lines)])


def around(count: int, radius: float, turn: float = 0) -> list[tuple[float, float]]:
    angles = (2 * math.pi * (index + turn) / count for index in range(count))
    return [(radius * math.cos(angle), radius * math.sin(angle)) for angle in angles]


def size_by(rule: Callable[[float, float, float], float]) -> None:
    """Let `rule` alone give the element size at each point."""
    occ.synchronize()
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    gmsh.model.mesh.setSizeCallback(lambda dimension, tag, x, y, z, size: rule(x, y, z))


def teaching() -> int:
    """Two lobes and a neck, so that the best bisection can be seen by eye."""
    neck = 2, occ.addRectangle(-1, -0.45, 0, 2, 0.9)
    occ.fuse([disk(-1.15, 0, 1)], [disk(1.15, 0, 1), neck])
    size_by(lambda x, y, z: 0.295)
    return 2


def plate() -> int:
    holes = [(0, 0, 1.25), (-3.1, 0.75, 0.8), (3.1, -0.75, 0.8), (-2.2, -1.6, 0.42), (2.2, 1.6, 0.42)]
    holes += [(x, y, 0.28) for x in (-4.15, 4.15) for y in (-2.55, 2.55)]
    blank = 2, occ.addRectangle(-5, -3.4, 0, 10, 6.8, roundedRadius=0.85)
    occ.cut([blank], [disk(*hole) for hole in holes])

    def size(x: float, y: float, z: float) -> float:
        gap = min(math.hypot(x - across, y - up) - radius for across, up, radius in holes)
        return min(0.26, 0.105 + 0.15 * max(gap, 0))

    size_by(size)
    return 2


def naca_4412(x: float, side: int) -> tuple[float, float]:
    """A point of the section's upper (1) or lower (-1) side, at an angle of attack of 8 degrees."""
    thickness = 0.6 * (0.2969 * math.sqrt(x) - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1036 * x**4)
    camber = 0.25 * (0.8 * x - x * x) if x < 0.4 else (0.2 + 0.8 * x - x * x) / 9
    point = complex(x - 0.5, camber + side * thickness) * complex(math.cos(-0.14), math.sin(-0.14))
    return point.real, point.imag


def airfoil() -> int:
    stations = [(1 - math.cos(math.pi * index / 60)) / 2 for index in range(61)]
    section = [naca_4412(x, 1) for x in stations[:0:-1]] + [naca_4412(x, -1) for x in stations[:-1]]
    points = [occ.addPoint(x, y, 0) for x, y in section]
    sides = [occ.addSpline(points[:61]), occ.addSpline(points[60:] + points[:1])]
    wing = 2, occ.addPlaneSurface([occ.addCurveLoop(sides)])
    occ.cut([(2, occ.addDisk(0.15, 0, 0, 1.35, 0.9))], [wing])
    tail_x, tail_y = section[0]

    def size(x: float, y: float, z: float) -> float:
        skin = min(math.hypot(x - across, y - up) for across, up in section)
        tips = min(math.dist((x, y), section[0]), math.dist((x, y), section[60]))
        wake = math.hypot(max(tail_x - x, 0), y - tail_y + 0.08 * (x - tail_x))
        return min(0.011 + 0.1 * skin, 0.005 + 0.13 * tips, 0.02 + 0.12 * wake, 0.075)

    size_by(size)
    return 2


def gear() -> int:
    """Quadrilaterals in the toothed rim and the hub, triangles in the web between them."""
    teeth = 18
    flanks = [around(teeth, radius, turn) for radius, turn in ((4.4, 0), (5, 0.17), (5, 0.43), (4.4, 0.6))]
    blank = outline([corner for tooth in zip(*flanks, strict=True) for corner in tooth])
    rim, _ = occ.cut([blank], [disk(0, 0, 3.7)])
    windows = [disk(x, y, 0.78) for x, y in around(6, 2.6)]
    web, _ = occ.cut([disk(0, 0, 3.7)], [disk(0, 0, 1.5), *windows])
    hub, _ = occ.cut([disk(0, 0, 1.5)], [disk(0, 0, 0.8), (2, occ.addRectangle(-0.2, 0, 0, 0.4, 1.05))])
    _, pieces = occ.fragment(rim, hub + web)
    size_by(lambda x, y, z: 0.17)
    for piece in pieces[:2]:
        gmsh.model.mesh.setRecombine(*piece[0])
    return 2


def shell() -> int:
    """A vase whose wall swells, narrows and flares."""
    profile = [(1.3, 0), (2.2, 1), (2.5, 2.2), (1.9, 3.5), (1.05, 4.5), (1.1, 5.3), (1.75, 6)]
    wall = occ.addSpline([occ.addPoint(radius, 0, height) for radius, height in profile])
    occ.revolve([(1, wall)], 0, 0, 0, 0, 0, 1, 2 * math.pi)
    size_by(lambda x, y, z: 0.12 + 0.04 * math.hypot(x, y))
    return 2


def solid() -> int:
    """A bearing block: a bored boss on a bolted base."""
    base = 3, occ.addBox(-5, -2, 0, 10, 4, 1)
    body: Shapes = [(3, occ.addBox(-2, -1, 1, 4, 2, 2.6)), (3, occ.addCylinder(0, -1.5, 3.6, 0, 3, 0, 2.2))]
    block, _ = occ.fuse([base], body)
    bores: Shapes = [(3, occ.addCylinder(x, 0, 0, 0, 0, 1, 0.7)) for x in (-3.7, 3.7)]
    occ.cut(block, [*bores, (3, occ.addCylinder(0, -2, 3.6, 0, 4, 0, 1.25))])
    size_by(lambda x, y, z: 0.4)
    return 3


def write(shape: Callable[[], int]) -> None:
    gmsh.initialize()
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.option.setNumber("Mesh.Smoothing", 5)
        gmsh.option.setNumber("Mesh.Binary", 1)
        dimension = shape()
        # With a physical group, Gmsh saves its elements alone: no construction points or curves.
        gmsh.model.addPhysicalGroup(dimension, [tag for _, tag in gmsh.model.getEntities(dimension)])
        gmsh.model.mesh.generate(dimension)
        gmsh.write(str(FOLDER / f"{shape.__name__}.msh"))
        print(f"{shape.__name__}: {sum(map(len, gmsh.model.mesh.getElements(dimension)[1])):,} elements")
    finally:
        gmsh.finalize()


if __name__ == "__main__":
    for sample in (teaching, plate, airfoil, gear, shell, solid):
        write(sample)
