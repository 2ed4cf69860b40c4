"""The server, its static files and its faults."""

import gzip
import hashlib
import json
import re
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pandas as pd

from bankaccess.base.states import STATE_OF_FIPS
from bankaccess.sources.download import addresses
from tests.publishers import fdic, geocoder, usgs

REJECTED = (
    b"<html><head><title>Request Rejected</title></head><body>The requested URL was rejected. "
    b"Please consult with your administrator.<br><br>Your support ID is: 1</body></html>"
)


def _mentions(path, part):
    return part in path or part in path.replace("%22", "")


class Publishers(ThreadingHTTPServer):
    """`faults` maps part of an address, quote marks aside, to what its next requests meet.

    A fault is a status, a (status, headers) pair, bytes to send with status 200, or one of:
    "cut" (half the body), "stall" (half, then silence), "hang" (silence), "rejected" (the
    firewall's page), "gzip" (whatever the client accepts; ranges count the compressed bytes),
    "gzip slice" (the range is cut first, then compressed), "no range", "repeat" (the first page
    again). A set combines them: {"gzip", "cut"}.

    `unpublished` is the Census's status for a file that it lacks: 404, 403 or 401.
    `geocode(street, city, state, zip)` gives (lat, lon), None or "Tie"; `batches` is what it got.
    """

    request_queue_size = 64

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.files, self.faults, self.log, self.unpublished = {}, {}, [], 404
        self.offices, self.branches, self.page_cap = [], {}, 10_000
        self.layers, self.batches = list(usgs.LAYERS), []
        self.geocode = lambda street, city, state, zip: None
        self.closing, self._lock, self._table = threading.Event(), threading.Lock(), ({}, None)
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def shutdown(self):
        self.closing.set()
        super().shutdown()

    def handle_error(self, request, client_address):
        if not isinstance(sys.exception(), ConnectionError):  # clients may hang up
            super().handle_error(request, client_address)

    def publish(self, address, data):
        self.files["/" + address.removeprefix("https://")] = data

    def publish_branches(self, sod):
        codes = {fips: state.code for fips, state in STATE_OF_FIPS.items()}
        state = sod.STCNTYBR.astype(str).str.zfill(5).str[:2].map(codes)
        for (year, code), rows in sod.groupby([sod.YEAR, state]):
            self.branches[int(year), code] = rows

    def publish_toy(self, toy, folder):
        files = {name: path.read_bytes() for name, path in toy.write(folder).items()}
        for name, table in (("centers", "CENTERS"), ("ruca", "RUCA"), ("cbsa", "CBSA")):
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
        return [entry for entry in self.log if _mentions(entry[0], part)]

    def next_fault(self, path):
        with self._lock:
            due = (f.pop(0) for part, f in self.faults.items() if _mentions(path, part) and f)
            return next(due, None)

    def branch_table(self):
        """All years and states in one table, made again only when `branches` has changed."""
        with self._lock:
            held, table = self._table
            same = held.keys() == self.branches.keys()
            if table is None or not same or any(held[k] is not self.branches[k] for k in held):
                held = dict(self.branches)
                parts = [rows.assign(YEAR=y, STALPBR=state) for (y, state), rows in held.items()]
                table = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
                self._table = held, table
            return table


class _Handler(BaseHTTPRequestHandler):
    def log_message(self, *arguments):
        pass

    def do_GET(self):
        upload = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.log.append((self.path, self.headers.get("Range")))
        fault = self.server.next_fault(self.path)
        self.faults = fault if isinstance(fault, set) else {fault} if isinstance(fault, str) else ()
        if isinstance(fault, int):
            self.reply(fault, b"trouble", {"Retry-After": "7"} if fault == 429 else {})
        elif isinstance(fault, tuple):
            self.reply(fault[0], b"trouble", fault[1])
        elif isinstance(fault, bytes):
            self.reply(200, fault)
        elif "hang" in self.faults:
            self.server.closing.wait()
        elif "rejected" in self.faults:
            self.whole(200, REJECTED)
        else:
            self.route(upload)

    def do_POST(self):
        self.do_GET()

    def route(self, upload):
        server, address = self.server, urlsplit(self.path)
        path, query = address.path, dict(parse_qsl(address.query))
        if "repeat" in self.faults:
            query["offset"] = query["resultOffset"] = "0"
        is_geocoder = path == "/geocoding.geo.census.gov/geocoder/locations/addressbatch"
        if is_geocoder != (self.command == "POST"):
            self.reply(405, b"<html>Method not allowed</html>")
        elif is_geocoder:
            kind = self.headers.get("Content-Type", "")
            self.whole(*geocoder.answer(kind, upload, server.geocode, server.batches))
        elif path == "/api.fdic.gov/banks/sod":
            status, document = fdic.answer(server.branch_table(), query, server.page_cap)
            self.whole(status, json.dumps(document).encode())
        elif path.startswith("/carto.nationalmap.gov/arcgis/rest/services/structures/MapServer"):
            document = usgs.answer(server.layers, server.offices, path, query, server.page_cap)
            self.whole(200, json.dumps(document).encode() if document else b"<html>ArcGIS</html>")
        elif path in server.files:
            self.file(server.files[path])
        else:
            status = server.unpublished if path.startswith("/www2.census.gov/") else 404
            self.reply(status, b"<html>Not here</html>")

    def encoded(self, body, fault):
        if fault not in self.faults:
            return body, {}
        return gzip.compress(body, 1, mtime=0), {"Content-Encoding": "gzip"}

    def whole(self, status, body):
        self.reply(status, *self.encoded(body, "gzip"))

    def file(self, body):
        body, headers = self.encoded(body, "gzip")
        headers["ETag"] = f'"{hashlib.sha256(body).hexdigest()}"'
        status, size = 200, len(body)
        span = re.fullmatch(r"bytes=(\d*)-(\d*)", self.headers.get("Range", ""))
        is_current = self.headers.get("If-Range") in (None, headers["ETag"])
        if span and is_current and "no range" not in self.faults:
            first = int(span[1]) if span[1] else max(size - int(span[2]), 0)
            last = min(int(span[2]), size - 1) if span[1] and span[2] else size - 1
            if first >= size:
                return self.reply(416, b"", {"Content-Range": f"bytes */{size}"})
            headers["Content-Range"] = f"bytes {first}-{last}/{size}"
            body, status = body[first : last + 1], 206
        body, encoding = self.encoded(body, "gzip slice")
        return self.reply(status, body, headers | encoding)

    def reply(self, status, body, headers=None):
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **(headers or {})}.items():
            self.send_header(name, str(value))
        self.end_headers()
        is_short = "cut" in self.faults or "stall" in self.faults
        self.wfile.write(body[: len(body) // 2] if is_short else body)
        if "stall" in self.faults:
            self.server.closing.wait()
