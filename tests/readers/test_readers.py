"""Opens dumps with h5py, xarray and VTK. ZENNECK names the program that writes them."""

import os
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import h5py  # type: ignore[import-untyped]
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from numpy.typing import NDArray

GUIDE = Path(__file__).parents[2] / "docs" / "reports.md"
# XDMF's paths cannot hold a colon, nor its text markup.
DUMP = "a: <b> & c"
RADIUS = 200.0
DOMAINS = {
    "1d": {"z": [-5, 30]},
    "2d": {"x": [-15, 30], "z": [-5, 20]},
    "3d": {"x": [-10, 20], "y": [-8, 8], "z": [-5, 12]},
    "axisymmetric": {"r": [0, 40], "z": [-5, 20]},
    "earth": {"r": [0, 120], "z": [-5, 20]},
}


def run(case: str, folder: Path) -> None:
    """Runs the text of a case, with its results in `folder`."""
    folder.parent.mkdir(exist_ok=True)
    path = folder.with_suffix(".toml")
    path.write_text(case, encoding="utf-8")
    subprocess.run([os.environ["ZENNECK"], "run", path, "-o", folder], check=True)


def tiny_case(geometry: str) -> str:
    """The soil makes the mesh graded."""
    axes = DOMAINS[geometry]

    def point(across: int, height: int) -> list[int]:
        return [across, 0][: len(axes) - 1] + [height]

    domain = "\n".join(f"{axis} = {ends}" for axis, ends in axes.items())
    radius = f"radius = {RADIUS}" if geometry == "earth" else ""
    source = (
        'kind = "plane-wave"'
        if geometry == "1d"
        else f'kind = "doublet"\nmoment = [0, 0, 1]\nat = {point(0, 5)}'
    )
    return f"""
frequency = ["6 MHz", "5 MHz"]
ground = {{ material = "soil", model = "meshed" }}
material.soil = {{ permittivity = 9, conductivity = "5 mS/m" }}
[domain]
geometry = "{geometry}"
cells_per_wavelength = 12
{domain}
{radius}
[[source]]
{source}
[[monitor]]
name = "{DUMP}"
kind = "dump"
every = 25
compress = {str(geometry == "2d").lower()}
[[monitor]]
name = "path"
kind = "points"
at = {[point(10, 2), point(15, 9)]}
"""


@pytest.fixture(scope="module", params=DOMAINS)
def geometry(request: pytest.FixtureRequest) -> str:
    return str(request.param)


@pytest.fixture(scope="module")
def folder(geometry: str, tmp_path_factory: pytest.TempPathFactory) -> Path:
    """A run's folder, which has been moved since it was written."""
    written = tmp_path_factory.mktemp(geometry) / "written"
    run(tiny_case(geometry), written)
    return written.rename(written.with_name("moved"))


def stored(folder: Path, name: str, monitor: str = DUMP) -> NDArray[Any]:
    with h5py.File(folder / "results.h5") as results:
        return np.asarray(results["monitors"][monitor][name])


def test_h5py_finds_the_scales(folder: Path, geometry: str) -> None:
    with h5py.File(folder / "results.h5") as results:
        dump = results["monitors"][DUMP]
        names = [dimension.keys() for dimension in dump["E"].dims]
        assert names == [[n] for n in ("frequency", *DOMAINS[geometry], "component")]
        assert h5py.h5ds.is_attached(dump["E"].id, dump["frequency"].id, 0)
        assert dump["E"].dtype == np.complex128
        spacings = np.diff(dump["z"])
        assert spacings.max() > 1.2 * spacings.min()


@pytest.mark.filterwarnings("error:.*phony_dims")
@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
def test_xarray_names_coordinates(folder: Path, geometry: str, engine: str) -> None:
    def load(monitor: str) -> xr.Dataset:
        options: dict[str, Any] = {"auto_complex": True} if engine == "netcdf4" else {}
        return xr.load_dataset(
            folder / "results.h5", group=f"monitors/{monitor}", engine=engine, **options
        )

    axes = tuple(DOMAINS[geometry])
    dump, path = load(DUMP), load("path")
    assert dump.E.dims == ("frequency", *axes, "component")
    assert dump.H_series.dims == ("time", *axes, "component")
    assert path.E.dims == ("frequency", "point", "component")
    assert dump.E.units == "V/m"
    for column, axis in enumerate(axes):
        assert_array_equal(dump[axis], stored(folder, axis))
        assert_array_equal(path.E[axis], stored(folder, "position", "path")[:, column])
    for monitor, data in [(DUMP, dump), ("path", path)]:
        vertical = data.E.sel(frequency=5e6, component="z")
        assert_array_equal(vertical, stored(folder, "E", monitor)[1, ..., 2])
        assert_array_equal(data.E_series, stored(folder, "E_series", monitor))
        assert_array_equal(data.time, stored(folder, "E_time", monitor))
        assert_array_equal(data.H_series.H_time, stored(folder, "H_time", monitor))


def true_positions(folder: Path, geometry: str) -> NDArray[Any]:
    axes = DOMAINS[geometry]
    grids = np.meshgrid(*(stored(folder, axis) for axis in axes), indexing="ij")
    at = {axis: grid.ravel() for axis, grid in zip(axes, grids, strict=True)}
    z = at["z"]
    x = at.get("x", at.get("r", 0 * z))
    if geometry == "earth":
        turned = (RADIUS + z) * np.exp(1j * x / RADIUS)
        x, z = turned.imag, turned.real - RADIUS
    return np.column_stack([x, at.get("y", 0 * z), z])


def read_xdmf(path: Path, time: float) -> dict[str, NDArray[Any]]:
    """The arrays at one time, with the grid's `nodes` and all the `times`."""
    # VTK's own type stubs do not pass mypy.
    to_numpy = import_module("vtkmodules.util.numpy_support").vtk_to_numpy
    pipeline = import_module("vtkmodules.vtkCommonExecutionModel")
    reader = import_module("vtkmodules.vtkIOXdmf2").vtkXdmfReader()
    reader.SetFileName(str(path))
    reader.UpdateTimeStep(time)
    grid = reader.GetOutputDataObject(0)
    data = grid.GetPointData()
    arrays = [data.GetArray(n) for n in range(data.GetNumberOfArrays())]
    key = pipeline.vtkStreamingDemandDrivenPipeline.TIME_STEPS()
    return {array.GetName(): to_numpy(array).copy() for array in arrays} | {
        "nodes": to_numpy(grid.GetPoints().GetData()).copy(),
        "times": np.array(reader.GetOutputInformation(0).Get(key)),
    }


def test_vtk_reads_phasors(folder: Path, geometry: str) -> None:
    for row, frequency in enumerate([6e6, 5e6]):
        read = read_xdmf(folder / "dump-a-b-c-phasors.xdmf", frequency)
        assert_array_equal(read["times"], [5e6, 6e6])
        assert_allclose(read["nodes"], true_positions(folder, geometry), atol=1e-9)
        for field in "EH":
            expected = stored(folder, field)[row].reshape(-1, 3)
            assert abs(expected).max() > 0
            phasors = read[f"{field}_real"] + 1j * read[f"{field}_imag"]
            assert_allclose(phasors, expected, rtol=1e-6, atol=1e-30)


def test_vtk_reads_snapshots(folder: Path, geometry: str) -> None:
    times, series = stored(folder, "E_time"), stored(folder, "E_series")
    strongest = int(abs(series).reshape(len(times), -1).max(axis=1).argmax())
    for frame in (strongest, len(times) - 1):
        read = read_xdmf(folder / "dump-a-b-c-snapshots.xdmf", times[frame])
        assert_allclose(read["times"], times)
        assert_allclose(read["nodes"], true_positions(folder, geometry), atol=1e-9)
        for field in "EH":
            expected = stored(folder, f"{field}_series")[frame].reshape(-1, 3)
            assert_array_equal(read[field], expected)


def test_the_guides_example_runs(tmp_path: Path) -> None:
    blocks = dict(
        re.findall(r"```(\w+)\n(.*?)```", GUIDE.read_text("utf-8"), re.DOTALL)
    )
    run(blocks["toml"], tmp_path / "out" / "mast")
    command = [sys.executable, "-c", blocks["python"]]
    printed = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert printed == blocks["text"]
