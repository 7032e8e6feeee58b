"""A netCDF file held in memory, since a dimension cannot grow in the file itself."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import netCDF4

from antmesh.reading.formats.cells import Array
from antmesh.reading.formats.exodus import NETCDF

_HEADER_BYTES_A_VARIABLE = 256


class Variable(NamedTuple):
    dimensions: tuple[str, ...]
    values: Array
    attributes: dict[str, Any]
    compression: int = 0


@dataclass
class Dataset:
    model: Any
    attributes: dict[str, Any]
    dimensions: dict[str, int] = field(default_factory=dict)
    unlimited: set[str] = field(default_factory=set)
    variables: dict[str, Variable] = field(default_factory=dict)

    @classmethod
    def read(cls, path: Path) -> "Dataset":
        with NETCDF, netCDF4.Dataset(path) as file:
            file.set_auto_maskandscale(False)
            file.set_auto_chartostring(False)
            return cls(
                file.data_model,
                vars(file),
                {name: len(dimension) for name, dimension in file.dimensions.items()},
                {name for name, dimension in file.dimensions.items() if dimension.isunlimited()},
                {
                    name: Variable(
                        item.dimensions, item[...], vars(item), (item.filters() or {}).get("complevel", 0)
                    )
                    for name, item in file.variables.items()
                },
            )

    def put(self, name: str, dimensions: str, values: Array, /, **attributes: Any) -> None:
        """Add or replace a variable. Its shape sets the sizes of its dimensions."""
        self.dimensions.update(zip(dimensions.split(), values.shape, strict=True))
        old = self.variables.get(name)
        self.variables[name] = Variable(
            tuple(dimensions.split()), values, old.attributes if old else attributes
        )

    def write(self, path: Path) -> None:
        try:
            with NETCDF, netCDF4.Dataset(path, "w", format=self.model) as file:
                self._fill(file)
        except RuntimeError as error:  # The library's way to tell of a full disk.
            raise OSError(str(error)) from error

    def _fill(self, file: Any) -> None:
        file.set_fill_off()
        file.setncatts(self.attributes)
        for name, size in self.dimensions.items():
            file.createDimension(name, None if name in self.unlimited else size)
        # A classic file moves all its data whenever its header grows, so room is taken first.
        is_classic = self.model.startswith("NETCDF3")
        if is_classic:
            file.setncattr("antmesh_room", " " * _HEADER_BYTES_A_VARIABLE * len(self.variables))
        for index, (name, (dimensions, values, attributes, level)) in enumerate(self.variables.items()):
            options = {"fill_value": attributes.get("_FillValue"), "zlib": level > 0, "complevel": level}
            variable = file.createVariable(
                name, str if values.dtype == object else values.dtype, dimensions, **options
            )
            if is_classic and index == 0:
                file.delncattr("antmesh_room")
            variable.setncatts({key: value for key, value in attributes.items() if key != "_FillValue"})
        file.set_auto_maskandscale(False)
        file.set_auto_chartostring(False)
        for name, variable in self.variables.items():
            if variable.values.size:
                file[name][...] = variable.values
