"""What users are handed: the plain records of `report`, able to save and show themselves."""

from os import PathLike

from antmesh.report.figures import Figures
from antmesh.report.partition import Found, Partition


class _Presentable(Partition):
    """The writers and their libraries are slow to import, so they wait until they are needed."""

    def save(self, path: str | PathLike[str], *, ghosts: int = 1, partitioned: bool = False) -> None:
        """Write the partition, or its figures, in the format that the extension names.

        With `{part}` in a mesh's name, it writes one submesh a part, with `ghosts` layers round each.
        `partitioned` gives a .msh partitions of Gmsh's own. What a conversion leaves out comes as a warning.
        """
        from antmesh.writing.saving import save

        save(self, path, ghosts, partitioned)

    def _repr_html_(self) -> str:
        from antmesh.writing.display import as_html

        return as_html(self)


class Result(Found, _Presentable):
    """The partition that a run found, with its cut and the work that it took."""

    def __repr__(self) -> str:
        return f"<Result of {self.method} on {self.model.name}: {_summary(self)}>"


class Report(Figures, _Presentable):
    """The figures of any partition: in total, for each part and for each interface."""

    def __repr__(self) -> str:
        return f"<Report on {self.model.name}: {_summary(self)}>"


def _summary(partition: Result | Report) -> str:
    return f"{partition.k} parts, cut {partition.cut:,}, imbalance {partition.imbalance:.1%}"
