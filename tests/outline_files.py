"""Invented outlines for the toy country, in the Census Bureau's layouts."""

import shutil

import geopandas
import pandas as pd
import shapely

CITY = shapely.box(-87.85, 41.78, -87.70, 41.90)
DISTRICT = shapely.box(-88.3, 41.6, -87.6, 42.1)
RESERVATION = shapely.box(-117, 38, -116.5, 38.5)


def write(folder, name, shapes, **fields):
    """A zipped shapefile, whose path is returned."""
    (parts := folder / f".{name}").mkdir(parents=True, exist_ok=True)
    geopandas.GeoDataFrame(fields, geometry=list(shapes), crs=4269).to_file(parts / f"{name}.shp")
    return folder / shutil.make_archive(str(folder / name), "zip", parts)


def tract_shapes(toy):
    """Each tract is small squares around its block groups' centers."""
    points = shapely.points(toy.centers.LONGITUDE, toy.centers.LATITUDE)
    squares = pd.Series(shapely.buffer(points, 0.002, cap_style="square"))
    return squares.groupby(toy.geoids.str[:11]).agg(shapely.union_all)


def districts(folder, congress, ids, shapes):
    fields = {f"CD{congress}FP": [geoid[2:] for geoid in ids], "GEOID": ids}
    names = [f"Congressional District {geoid[2:].lstrip('0')}" for geoid in ids]
    return write(folder, f"cb_2024_us_cd{congress}_500k", shapes, NAMELSAD=names, **fields)


def write_all(toy, folder):
    tracts = tract_shapes(toy)
    ids = list(tracts.index)
    cities = "CBSA Code,Principal City Name,FIPS State Code,FIPS Place Code\n16980,Chicago,17,14000"
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "list2.csv").write_text(f"List 2. MARCH 2020\n{cities}\n\nNote: ends here\n")
    place = {"PLACEFP": ["14000"], "GEOID": ["1714000"], "NAME": ["Chicago"]}
    tribal = {"GEOIDFQ": ["2500000US0010"], "GEOID": ["0010"], "NAME": ["Añil"]}
    return {
        "principal_cities": folder / "list2.csv",
        "places": write(folder, "cb_2019_us_place_500k", [CITY], **place),
        "tracts": write(
            folder, "cb_2019_us_tract_500k", tracts, TRACTCE=[i[5:] for i in ids], GEOID=ids
        ),
        "districts": districts(folder, 119, ["1707", "3204"], [DISTRICT, RESERVATION]),
        "tribal_areas": write(folder, "cb_2021_us_aiannh_500k", [RESERVATION], **tribal),
    }
