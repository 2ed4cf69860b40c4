"""The National Map's ArcGIS service, whose errors come with status 200."""

import re

MOST_ROWS = 2000
FIELDS = {"OBJECTID", "NAME", "FCODE", "FTYPE", "ADDRESS", "CITY", "STATE", "ZIPCODE"}
POST_OFFICES = 41
LAYERS = [
    {"id": 0, "name": "Labels", "parentLayerId": -1, "subLayerIds": [3]},
    {"id": 3, "name": "Post Offices", "parentLayerId": 0, "subLayerIds": None},
    {"id": 38, "name": "Schools", "parentLayerId": -1, "subLayerIds": None},
    {"id": POST_OFFICES, "name": "Post Offices", "parentLayerId": -1, "subLayerIds": None},
]


def _error(message):
    return {"error": {"code": 400, "message": message, "details": []}}


def answer(layers, offices, path, query, page_cap):
    """A JSON document, or None where the service would show its web page."""
    if query.get("f") not in ("json", "pjson", "geojson"):
        return None
    if path.endswith("MapServer"):
        return {"layers": layers}
    if not path.endswith(f"/{POST_OFFICES}/query"):
        return _error("Invalid or missing input parameters.")
    code = re.fullmatch(r"FCODE\s*=\s*(\d+)", query.get("where", ""), re.IGNORECASE)
    named = f"{query.get('outFields', '*')},{query.get('orderByFields', '*')}".upper().split(",")
    if not code or not set(named) <= FIELDS | {"*"}:
        return _error("Failed to execute query.")
    offices = offices if code[1] == "78006" else []
    if query.get("returnCountOnly") == "true":
        return {"count": len(offices)}
    start = int(query.get("resultOffset", 0))
    stop = start + min(int(query.get("resultRecordCount", MOST_ROWS)), page_cap, MOST_ROWS)
    more = {"exceededTransferLimit": True} if stop < len(offices) else {}
    return {"type": "FeatureCollection", "features": offices[start:stop]} | more
