"""Post offices from the USGS National Map's ArcGIS service."""

import json
import shutil
from functools import partial
from pathlib import Path
from typing import Any

from bankaccess.base.atomic import write_atomically
from bankaccess.sources.download import addresses, paging
from bankaccess.sources.download.client import Client
from bankaccess.sources.download.failures import BadReplyError, NotPublishedError, QueryError
from bankaccess.sources.download.paging import Record
from bankaccess.sources.publishers.post_offices import POST_OFFICE_FCODE

PAGE_ROWS = 1000
_WHERE = {"where": f"FCODE={POST_OFFICE_FCODE}"}


def _post_office_layers(reply: Any) -> list[int]:
    """Layer numbers move, so look by name. Layers that only draw labels come last."""
    layers = {layer["id"]: layer for layer in reply["layers"]}

    def draws_labels(layer: Record) -> bool:
        parent = layers.get(layer.get("parentLayerId"))
        return "label" in layer["name"].lower() or (parent is not None and draws_labels(parent))

    named = [layer for layer in layers.values() if "post office" in layer["name"].lower()]
    return [
        layer["id"] for layer in sorted(named, key=draws_labels) if not layer.get("subLayerIds")
    ]


def _object_id(feature: Record) -> Any:
    properties = {name.upper(): value for name, value in feature["properties"].items()}
    return properties.get("OBJECTID", feature.get("id"))


def find_layer(client: Client) -> tuple[str, int]:
    """The address to query, and how many post offices it lists."""
    layers = client.json(addresses.USGS, {"f": "json"}, _post_office_layers)
    if not layers:
        raise NotPublishedError("the service no longer has a layer of post offices")
    address = f"{addresses.USGS}/{layers[0]}/query"
    counting = _WHERE | {"returnCountOnly": "true", "f": "json"}
    total = client.json(address, counting, lambda reply: int(reply["count"]))
    if not total:
        raise QueryError("the service lists no post offices")
    return address, total


def page(
    client: Client, address: str, total: int, offset: int, limit: int = PAGE_ROWS
) -> tuple[list[Record], int]:
    def read(reply: Any) -> tuple[list[Record], int]:
        if not reply["features"]:
            raise BadReplyError(f"the server promised {total:,} rows and sent {offset:,}")
        return reply["features"], total

    client.report(f"{offset:,} of {total:,}", offset / total)
    query = _WHERE | {
        "outFields": "OBJECTID,NAME,ADDRESS,CITY,STATE,ZIPCODE",
        "outSR": "4326",
        "f": "geojson",
        "orderByFields": "OBJECTID",
        "resultOffset": str(offset),
        "resultRecordCount": str(limit),
    }
    return client.json(address, query, read)


def download(client: Client, path: Path) -> None:
    pages = path.with_name(f".{path.name}.pages")
    features = paging.collect(partial(page, client, *find_layer(client)), _object_id, pages)
    write_atomically(path, json.dumps({"type": "FeatureCollection", "features": features}).encode())
    shutil.rmtree(pages)
