"""A loopback server that speaks each publisher's protocol, and fails on request."""

import hashlib
import json
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pandas as pd

from bankaccess.sources.download import addresses
from bankaccess.states import STATE_OF_FIPS

LAYERS = [
    {"id": 0, "name": "Labels", "parentLayerId": -1, "subLayerIds": [3]},
    {"id": 3, "name": "Post Offices", "parentLayerId": 0, "subLayerIds": None},
    {"id": 38, "name": "Schools", "parentLayerId": -1, "subLayerIds": None},
    {"id": 41, "name": "Post Offices", "parentLayerId": -1, "subLayerIds": None},
]


class Publishers(ThreadingHTTPServer):
    """`faults` maps part of an address to the faults that its next requests meet."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.files, self.faults, self.log = {}, {}, []
        self.offices, self.branches, self.page_cap = [], {}, 10_000
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def publish(self, address, data):
        self.files["/" + address.removeprefix("https://")] = data

    def publish_branches(self, sod):
        codes = {fips: state.code for fips, state in STATE_OF_FIPS.items()}
        state = sod.STCNTYBR.astype(str).str.zfill(5).str[:2].map(codes)
        for (year, code), rows in sod.groupby([sod.YEAR, state]):
            self.branches[int(year), code] = rows

    def publish_toy(self, toy, folder):
        files = {name: path.read_bytes() for name, path in toy.write(folder).items()}
        for name, table in (("centres", "CENTRES"), ("ruca", "RUCA"), ("cbsa", "CBSA")):
            self.publish(getattr(addresses, table)[2010], files[name])
        bins = pd.DataFrame({"GEO_ID": toy.race.GEO_ID, "B19001_E001": 16})
        bins = bins.assign(**{f"B19001_E{line:03}": 1 for line in range(2, 18)})
        files["bins"] = bins.to_csv(index=False, sep="|").encode()
        tables = {"race": "b03002", "income": "b19013", "age": "b01001", "bins": "b19001"}
        for name, table in tables.items():
            self.publish(addresses.acs(2019, table), files[name])
        self.publish(addresses.FCC, files["tiers"])
        self.publish(addresses.saipe(2019), files["saipe"])
        self.publish_branches(toy.sod.replace({"YEAR": {2018: 2019}}))
        self.offices = json.loads(files["offices"])["features"]

    def asked(self, part):
        return [entry for entry in self.log if part in entry[0]]

    def fdic(self, query):
        if "sort_by" in query and "sort_order" not in query:
            return {"errors": [{"status": 400, "detail": "sort_by needs sort_order"}]}
        if "filters" not in query:
            newest = max(year for year, _ in self.branches)
            return {"meta": {"total": 1}, "data": [{"data": {"YEAR": newest}}]}
        year, state = re.fullmatch(r"YEAR:(\d+) AND STALPBR:(\w+)", query["filters"]).groups()
        rows = self.branches.get((int(year), state), pd.DataFrame())
        page = rows[int(query["offset"]) :][: min(int(query["limit"]), self.page_cap)]
        records = json.loads(page.filter(query["fields"].split(",")).to_json(orient="records"))
        data = [{"data": {k: v for k, v in row.items() if v is not None}} for row in records]
        return {"meta": {"total": len(rows)}, "data": data}

    def usgs(self, path, query):
        if path.endswith("MapServer"):
            return {"layers": LAYERS}
        if not path.endswith("/41/query") or query["where"] != "FCODE=78006":
            return {"error": {"code": 400, "message": "Invalid or missing input parameters."}}
        if query.get("returnCountOnly"):
            return {"count": len(self.offices)}
        start = int(query["resultOffset"])
        stop = start + min(int(query["resultRecordCount"]), self.page_cap, 2000)
        more = {"exceededTransferLimit": stop < len(self.offices)}
        return {"type": "FeatureCollection", "features": self.offices[start:stop]} | more


class _Handler(BaseHTTPRequestHandler):
    def log_message(self, *arguments):
        pass

    def do_GET(self):
        server, address = self.server, urlsplit(self.path)
        query = dict(parse_qsl(address.query))
        server.log.append((self.path, self.headers.get("Range")))
        fault = next(
            (f.pop(0) for part, f in server.faults.items() if part in self.path and f), None
        )
        if isinstance(fault, int):
            return self.reply(fault, b"trouble", {"Retry-After": "7"} if fault == 429 else {})
        if isinstance(fault, bytes):
            return self.reply(200, fault)
        if fault == "repeat":
            query["offset"] = query["resultOffset"] = "0"
        if address.path.startswith("/api.fdic.gov/banks/sod"):
            return self.reply(200, json.dumps(server.fdic(query)).encode(), cut=fault == "cut")
        if address.path.startswith("/carto.nationalmap.gov"):
            body = json.dumps(server.usgs(address.path, query)).encode()
            return self.reply(200, body, cut=fault == "cut")
        if address.path not in server.files:
            return self.reply(404, b"<html>Not found</html>")
        body, status = server.files[address.path], 200
        headers = {"ETag": f'"{hashlib.sha256(body).hexdigest()}"'}
        span = re.fullmatch(r"bytes=(\d+)-\d*", self.headers.get("Range", ""))
        if span and fault != "no range" and self.headers.get("If-Range") in (None, headers["ETag"]):
            headers["Content-Range"] = f"bytes {span[1]}-{len(body) - 1}/{len(body)}"
            body, status = body[int(span[1]) :], 206
        return self.reply(status, body, headers, cut=fault == "cut")

    def reply(self, status, body, headers=None, cut=False):
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **(headers or {})}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if cut else body)
