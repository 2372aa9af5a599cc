#!/usr/bin/env python3
"""Writes the tutorial's layers to study/ beside this script. Needs `pip install geopandas rasterio`."""

import csv
import math
from pathlib import Path

import geopandas
import numpy as np
import rasterio
from pyproj import Transformer
from rasterio.transform import from_origin
from shapely import LineString, Polygon

FOLDER = Path(__file__).with_name("study")
TO_GRID = Transformer.from_crs(4326, 3035, always_xy=True)
CENTRE = np.array(TO_GRID.transform(19.62, 46.46))
# As in WorldPop's grids, cells are a fixed share of a degree.
WEST, NORTH, CELL_DEGREES, COLUMNS, ROWS = 18.85, 46.95, 1 / 120, 186, 120
RANDOM = np.random.default_rng(1)


def blob(east: float, north: float, radius: float) -> Polygon:
    """An uneven disc, in kilometres from the centre."""
    angles = np.linspace(0, 2 * math.pi, 72, endpoint=False)
    waves = np.sum([0.2 / k * np.sin(k * angles + RANDOM.uniform(0, 2 * math.pi)) for k in range(2, 9)], axis=0)
    ring = np.column_stack([np.cos(angles), np.sin(angles)]) * radius * (1 + waves)[:, None]
    return Polygon(CENTRE + 1000 * (ring + [east, north]))


def river(start: tuple[float, float], end: tuple[float, float]) -> LineString:
    shares = np.linspace(0, 1, 120)[:, None]
    bends = np.column_stack([np.sin(9 * shares) + 0.4 * np.sin(31 * shares), np.cos(13 * shares)])
    return LineString(CENTRE + 1000 * (np.array(start) * (1 - shares) + np.array(end) * shares + 2.5 * bends))


def write_population() -> None:
    """Spreads each real town over a disc, and adds generated villages."""
    with FOLDER.with_name("towns.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    towns = [(*TO_GRID.transform(float(r["longitude"]), float(r["latitude"])), float(r["population"])) for r in rows]
    transform = from_origin(WEST, NORTH, CELL_DEGREES, CELL_DEGREES)
    east, north = np.array(TO_GRID.transform(*(transform * (np.indices((ROWS, COLUMNS))[::-1] + 0.5))))
    area = (111_200 * CELL_DEGREES) ** 2 * math.cos(math.radians(NORTH - ROWS * CELL_DEGREES / 2))
    villages = [(*(CENTRE + RANDOM.uniform(-55_000, 55_000, 2)), RANDOM.uniform(200, 3000)) for _ in range(90)]
    people = np.zeros((ROWS, COLUMNS))
    for x, y, count in towns + villages:
        variance = (250 + 5 * math.sqrt(count)) ** 2
        people += (
            count * area / (2 * math.pi * variance) * np.exp(-((east - x) ** 2 + (north - y) ** 2) / (2 * variance))
        )
    grid = {"width": COLUMNS, "height": ROWS, "transform": transform}
    form = {"count": 1, "dtype": "int16", "nodata": -200, "compress": "deflate", "crs": "EPSG:4326"}
    with rasterio.open(FOLDER / "population.tif", "w", **grid, **form) as raster:
        raster.write(np.where(people < 10, -200, people.round()).astype("int16"), 1)


def write_layer(name: str, crs: int, shapes: dict[str, object]) -> None:
    layer = geopandas.GeoDataFrame({"name": list(shapes)}, geometry=list(shapes.values()), crs=3035)
    (FOLDER / name).unlink(missing_ok=True)
    layer.to_crs(crs).to_file(FOLDER / name, SPATIAL_INDEX="NO")


FOLDER.mkdir(exist_ok=True)
write_layer("county.gpkg", 23700, {"Example county": blob(0, 0, 34).difference(blob(-9, 6, 4))})
write_layer("parks.shp", 23700, {"North": blob(4, 22, 7), "West": blob(-24, -7, 6), "South": blob(12, -19, 5)})
write_layer("rivers.shp", 4326, {"Long": river((-45, 30), (40, -28)), "Short": river((30, 40), (14, -8))})
write_population()
