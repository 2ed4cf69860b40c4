"""GIS files as plain tables, their geometry turned into longitude and latitude columns."""

import io
import json
import shutil
import tempfile
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

import pandas as pd

from bankaccess.base.errors import InputError
from bankaccess.base.late import Late
from bankaccess.sources.files.blobs import Blob, Limits, read_blob, zip_members

shapely: Any = Late("shapely")

GEOMETRY_LAT, GEOMETRY_LON = "geometry latitude", "geometry longitude"
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


def geojson(name: str, document: dict[str, Any], limits: Limits) -> pd.DataFrame:
    try:
        features = [document] if document["type"] == "Feature" else document["features"]
        limits.check_rows(name, len(features))
        frame = pd.DataFrame(
            [feature.get("properties") or {} for feature in features], dtype=object
        )
        shapes = [f.get("geometry") and shapely.geometry.shape(f["geometry"]) for f in features]
        crs = ((document.get("crs") or {}).get("properties") or {}).get("name")
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError, shapely.errors.ShapelyError) as error:
        raise InputError(f"{name} is not valid GeoJSON ({error}).") from error
    return _with_coordinates(name, frame.reindex(range(len(shapes))), shapes, crs)


def parquet(blob: Blob, limits: Limits) -> pd.DataFrame:
    import pyarrow
    import pyarrow.parquet

    try:
        file = pyarrow.parquet.ParquetFile(io.BytesIO(blob.data))
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        limits.check_rows(blob.name, file.metadata.num_rows)
        limits.check_size(blob.name, sum(group.total_byte_size for group in groups))
        if b"geo" not in (file.metadata.metadata or {}):
            return file.read().to_pandas(ignore_metadata=True)
        import geopandas

        return _flatten(blob.name, geopandas.read_parquet(io.BytesIO(blob.data)))
    except (pyarrow.ArrowException, OSError) as error:
        raise InputError(f"{blob.name} is cut short or is not valid Parquet.") from error


def layers(blob: Blob, limits: Limits) -> Iterator[tuple[str, pd.DataFrame]]:
    """The layers of a GeoPackage or of a zip of shapefiles."""
    return ((name, _flatten(blob.name, frame)) for name, frame in _frames(blob, limits))


def area(blob: Blob, limits: Limits) -> "shapely.Geometry":
    """All the polygons of a GeoJSON file, GeoPackage or zipped shapefile, in degrees."""
    import geopandas

    if blob.data.startswith((b"PK", b"SQLite")):
        frames = [frame.geometry for _, frame in _frames(blob, limits) if hasattr(frame, "crs")]
    else:
        try:
            document = json.loads(blob.data)
            crs = ((document.get("crs") or {}).get("properties") or {}).get("name")
            frames = [geopandas.GeoSeries([shapely.from_geojson(json.dumps(document))], crs=crs)]
        except (ValueError, AttributeError, RuntimeError, shapely.errors.ShapelyError) as error:
            raise InputError(
                f"{blob.name} is not GeoJSON, a GeoPackage or a zipped shapefile."
            ) from error
    shapes = [shape for frame in frames for shape in (frame.to_crs(4326) if frame.crs else frame)]
    parts = shapely.get_parts(shapely.get_parts(shapes or [None]))
    whole = shapely.union_all(shapely.make_valid(parts[shapely.get_dimensions(parts) == 2]))
    if whole.is_empty:
        raise InputError(f"{blob.name} holds no polygon.")
    if max(map(abs, whole.bounds)) > 360:
        raise InputError(f"{blob.name} is not in degrees, and does not name its coordinate system.")
    return whole


def is_layered(blob: Blob) -> bool:
    """Whether it is a GeoPackage or a zip of shapefiles."""
    if blob.data.startswith(b"PK\x03\x04"):
        return any(member.filename.lower().endswith(".shp") for member in zip_members(blob.data))
    return blob.data.startswith(b"SQLite format 3")


@contextmanager
def opened(blob: Blob) -> Iterator[Iterator[tuple[Path, str]]]:
    """Each layer's file on disk and its name, with GDAL's errors turned into ours."""
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        try:
            paths = _lay_out(blob, Path(folder))
            yield ((path, layer) for path in paths for layer, _ in pyogrio.list_layers(path))
        except (DataSourceError, DataLayerError, zipfile.BadZipFile, zlib.error) as error:
            raise InputError(
                f"{blob.name} cannot be opened as a GeoPackage or zipped shapefile. "
                "A shapefile needs its .shp, .shx, .dbf and .prj parts."
            ) from error


def _frames(blob: Blob, limits: Limits) -> list[tuple[str, Any]]:
    import pyogrio

    found = []
    with opened(blob) as layers:
        for path, layer in layers:
            limits.check_rows(blob.name, pyogrio.read_info(path, layer=layer)["features"])
            found.append((layer, pyogrio.read_dataframe(path, layer)))
    return found


def zipped(shapefile: Path, limits: Limits) -> Blob:
    """A shapefile that a browser or a person has unzipped, as the archive it came in."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for part in sorted(shapefile.parent.iterdir()):
            if part.stem == shapefile.stem and part.suffix.lower() in SHAPEFILE_PARTS:
                archive.writestr(zipfile.ZipInfo(part.name), read_blob(part, limits).data)
    return Blob(shapefile.name, buffer.getvalue())


def _lay_out(blob: Blob, folder: Path) -> list[Path]:
    if not blob.data.startswith(b"PK"):
        (folder / "layers.gpkg").write_bytes(blob.data)
        return [folder / "layers.gpkg"]
    with zipfile.ZipFile(io.BytesIO(blob.data)) as archive:
        for member in zip_members(blob.data):
            # Only the last part of the name is used, so nothing lands outside the folder.
            name = PurePosixPath(member.filename.replace("\\", "/")).name.lower()
            if name.endswith(SHAPEFILE_PARTS):
                with archive.open(member) as source, (folder / name).open("wb") as file:
                    shutil.copyfileobj(source, file)
    return sorted(folder.glob("*.shp"))


def _flatten(name: str, frame: Any) -> pd.DataFrame:
    if not hasattr(frame, "crs"):
        return frame
    attributes = pd.DataFrame(frame.drop(columns=frame.geometry.name))
    return _with_coordinates(name, attributes, frame.geometry.values, frame.crs)


def _with_coordinates(name: str, frame: pd.DataFrame, shapes: Any, crs: Any) -> pd.DataFrame:
    if len(frame) == 0:
        return frame.assign(**{GEOMETRY_LAT: [], GEOMETRY_LON: []})
    is_one_point = (shapely.get_dimensions(shapes) == 0) & (shapely.get_num_geometries(shapes) == 1)
    others = ~is_one_point & ~shapely.is_missing(shapes) & ~shapely.is_empty(shapes)
    if others.any():
        row = int(others.argmax())
        raise InputError(
            f"{name}, row {row + 1}: a {shapes[row].geom_type}, where one point is needed."
        )
    points = shapely.centroid(shapes)
    points[~is_one_point] = None
    lon, lat = shapely.get_x(points), shapely.get_y(points)
    if crs is not None:
        from pyproj import Transformer
        from pyproj.exceptions import ProjError

        try:
            lon, lat = Transformer.from_crs(crs, 4326, always_xy=True).transform(lon, lat)
        except ProjError as error:
            raise InputError(f"{name} names a coordinate system that is not known.") from error
    return frame.assign(**{GEOMETRY_LAT: lat, GEOMETRY_LON: lon})
