"""The Census Bureau's batch geocoder."""

import csv
import io
import random
from email import message_from_bytes, policy

MOST_ROWS = 10_000
BENCHMARKS = (b"Public_AR_Current", b"4")


def _row(locate, identifier, *address):
    echo, point = ", ".join(address), locate(*address)
    if point in (None, "Tie"):
        return [identifier, echo, point or "No_Match"]
    lat, lon = point
    return [identifier, echo, "Match", "Exact", echo.upper(), f"{lon},{lat}", "76355984", "L"]


def answer(content_type, body, locate, batches):
    """A status and a body. The rows of an accepted batch are added to `batches`."""
    form = message_from_bytes(
        f"Content-Type: {content_type}\r\n\r\n".encode() + body, policy=policy.HTTP
    )
    parts = {p.get_param("name", header="content-disposition"): p for p in form.iter_parts()}
    if "benchmark" not in parts or parts["benchmark"].get_payload(decode=True) not in BENCHMARKS:
        return 400, b"<html>Benchmark missing or invalid</html>"
    file = parts.get("addressFile")
    if file is None or not (file.get_filename() or "").endswith((".csv", ".txt", ".dat")):
        return 400, b"<html>An address file is required</html>"
    rows = list(csv.reader(file.get_payload(decode=True).decode().splitlines()))
    if not 0 < len(rows) <= MOST_ROWS or any(len(row) != 5 for row in rows):
        return 400, b"<html>Malformed input file, or more than 10000 records</html>"
    batches.append(rows)
    replies = [_row(locate, *row) for row in rows]
    random.Random(len(rows)).shuffle(replies)
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n").writerows(replies)
    return 200, text.getvalue().encode()
