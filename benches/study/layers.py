"""Reading large GIS layers: a raster that is mostly empty, and areas of a million vertices."""

import subprocess
from pathlib import Path
from statistics import median

import geopandas
import numpy as np
import rasterio
import shapely
from rasterio.transform import from_origin

from .cases import RELEASE, SCRATCH, Case
from .page import table

CORNER, SIDE = np.array([4_000_000, 3_000_000]), 700_000
# A child's peak memory starts at its parent's, so a fresh interpreter measures it.
MEASURE = """
import resource, subprocess, sys, time
start = time.monotonic()
subprocess.run(sys.argv[1:], check=True)
print(time.monotonic() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def compiling(*flags: object) -> list[str]:
    command = ["python3", "-c", MEASURE, RELEASE / "biopm-compile", "-q", *flags, "-o", SCRATCH / "layers.biopm"]
    runs = [subprocess.check_output([str(word) for word in command]).split() for _ in range(3)]
    return [f"{median(float(run[0]) for run in runs):.2f}", f"{max(int(run[1]) for run in runs) / 1e3:.0f}"]


def write_raster(name: str, filled: float, **form: object) -> Path:
    random, size = np.random.default_rng(1), (7000, 7200)
    cells = np.where(random.random(size, np.float32) < filled, 1 + 50 * random.random(size, np.float32), -200)
    grid = {"height": size[0], "width": size[1], "transform": from_origin(CORNER[0], CORNER[1] + SIDE, 100, 100)}
    with rasterio.open(
        SCRATCH / name, "w", count=1, dtype="float32", nodata=-200, crs="EPSG:3035", **grid, **form
    ) as file:
        file.write(cells, 1)
    return SCRATCH / name


def write_layer(name: str, shapes: object, crs: int) -> Path:
    geopandas.GeoSeries(shapes, crs=3035).to_crs(crs).to_file(SCRATCH / name)
    return SCRATCH / name


def times(_: list[Case]) -> str:
    random = np.random.default_rng(1)
    places = shapely.points(CORNER + SIDE * random.random((100_000, 2)))
    sites, few = write_layer("sites.gpkg", places, 3035), write_layer("few.gpkg", places[:100], 3035)
    few_in_degrees = write_layer("degrees.gpkg", places[:100], 4326)
    walks = CORNER + SIDE * random.random((200, 1, 2)) + random.normal(0, 200, (200, 5000, 2)).cumsum(axis=1)
    angles = np.linspace(0, 2 * np.pi, 1_000_000)
    coast = (
        np.c_[np.cos(angles), np.sin(angles)]
        * (0.4 + 0.03 * np.sin(40 * angles) + 0.002 * np.sin(9000 * angles))[:, None]
    )
    rivers = write_layer("rivers.shp", shapely.linestrings(walks), 3035)
    parks = write_layer("parks.fgb", shapely.buffer(places[:2000], 3000, quad_segs=125), 4326)
    region = write_layer("region.gpkg", [shapely.Polygon(CORNER + SIDE * (0.5 + coast))], 3035)
    tiled = write_raster("tiled.tif", 0.02, tiled=True, compress="lzw", predictor=2)
    striped = write_raster("striped.tif", 0.05, compress="deflate", predictor=3)
    cases: dict[str, list[object]] = {
        "a raster of 50 million cells, 2% filled: tiles, LZW": [tiled, "--sites", few],
        "the same, 5% filled: strips, Deflate": [striped, "--sites", few],
        "100,000 sites, and a million vertices: lines with a buffer": [
            few,
            "--sites",
            sites,
            "--avoid",
            f"{rivers}@500",
        ],
        "the same, measured on the globe": [few_in_degrees, "--sites", sites, "--avoid", f"{rivers}@0.5"],
        "the same: 2,000 polygons in another system, with a buffer": [few, "--sites", sites, "--avoid", f"{parks}@500"],
        "the same: a region of one ring": [few, "--sites", sites, "--region", region],
    }
    return table(
        ["input", "seconds", "MB"], [[name, *compiling("--customers", *flags)] for name, flags in cases.items()]
    )
