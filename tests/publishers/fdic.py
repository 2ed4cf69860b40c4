"""The FDIC's BankFind API. Filters are in Elasticsearch's query-string syntax.

The statuses are the service's. The words of its error messages are ours.
"""

import json
import re

import pandas as pd

MOST_ROWS = 10_000
# Some of the fields in the service's sod_properties.yaml.
FIELDS = {
    *("ADDRESBR", "ADDRESS", "ASSET", "BKCLASS", "BKMO", "BRNUM", "BRSERTYP", "CERT", "CITY"),
    *("CITYBR", "CNTYNAMB", "DEPDOM", "DEPSUM", "DEPSUMBR", "MSABR", "NAMEBR", "NAMEFULL"),
    *("NAMEHCR", "RSSDHCR", "RSSDID", "SIMS_LATITUDE", "SIMS_LONGITUDE", "STALP", "STALPBR"),
    *("STCNTY", "STCNTYBR", "STNAME", "STNAMEBR", "UNINUMBR", "YEAR", "ZIP", "ZIPBR"),
}
# IN is no operator to Elasticsearch. Refusing it too keeps a client from quoting Oregon alone.
RESERVED = {"AND", "OR", "NOT", "TO", "IN"}
TOKEN = re.compile(r'"[^"]*"|[^\s"():\[\]!]+|\S')


class RefusedError(Exception):
    pass


class Filter:
    """Recursive descent. Each rule gives the rows that it matches."""

    def __init__(self, text, rows):
        self.tokens, self.rows = TOKEN.findall(text)[::-1], rows
        self.matches = self.either(None)
        if self.tokens:
            self.refuse(self.tokens[-1])

    def refuse(self, token):
        raise RefusedError(f"search_phase_execution_exception: [parse_exception] at {token!r}")

    def takes(self, *options):
        return bool(self.tokens) and self.tokens[-1] in options and bool(self.tokens.pop())

    def expect(self, token):
        if not self.takes(token):
            self.refuse(self.tokens[-1] if self.tokens else "<EOF>")

    def word(self):
        token = self.tokens.pop() if self.tokens else self.refuse("<EOF>")
        if token in RESERVED or token in '"():[]!':
            self.refuse(token)
        return token

    def either(self, field):
        matches = self.both(field)
        while self.tokens and self.tokens[-1] != ")":
            self.takes("OR")  # also what a bare space means
            matches = matches | self.both(field)
        return matches

    def both(self, field):
        matches = self.clause(field)
        while self.takes("AND"):
            matches = matches & self.clause(field)
        return matches

    def clause(self, field):
        if self.takes("NOT", "!"):
            return ~self.clause(field)
        if self.takes("("):
            matches = self.either(field)
            self.expect(")")
            return matches
        column = self.rows[field] if field in self.rows else pd.Series(None, self.rows.index)
        if self.takes("["):
            low, _, high, _ = self.word(), self.expect("TO"), self.word(), self.expect("]")
            low, high = self.number(low, "-inf"), self.number(high, "inf")
            return pd.to_numeric(column, errors="coerce").between(low, high)
        word = self.word()
        if field is None and self.takes(":"):
            return self.clause(word)
        if word == "*":
            return column.notna()
        if field in self.rows and pd.api.types.is_numeric_dtype(column):
            return column == self.number(word)
        return column == word.strip('"')  # case counts

    def number(self, word, star=""):
        try:
            return float(star if word == "*" else word.strip('"'))
        except ValueError:
            raise RefusedError(f"[number_format_exception] For input string: {word}") from None


def _select(rows, query, page_cap):
    limit, offset = query.get("limit", "10"), query.get("offset", "0")
    if not (limit.isdigit() and offset.isdigit()) or int(limit) > MOST_ROWS:
        raise RefusedError(f"limit must be a number, at most {MOST_ROWS}")
    if query.get("filters"):
        rows = rows[Filter(query["filters"], rows).matches]
    if "sort_by" in query:
        if query["sort_by"] not in FIELDS or query.get("sort_order") not in ("ASC", "DESC"):
            raise RefusedError("sort_by needs a known field, and a sort_order of ASC or DESC")
        if query["sort_by"] in rows:
            ascending = query["sort_order"] == "ASC"
            rows = rows.sort_values(query["sort_by"], ascending=ascending, kind="stable")
    page = rows[int(offset) :][: min(int(limit), page_cap)]
    fields = query["fields"].split(",") if "fields" in query else sorted(FIELDS)
    page = page.filter([field for field in fields if field in FIELDS])
    return len(rows), json.loads(page.to_json(orient="records"))


def answer(rows, query, page_cap):
    """A status and a JSON document."""
    try:
        total, records = _select(rows, query, page_cap)
    except RefusedError as error:
        return 400, {"errors": [{"status": 400, "title": "Bad Request", "detail": str(error)}]}
    data = [
        {"data": {k: v for k, v in row.items() if v not in (None, "")}, "score": 0}
        for row in records
    ]
    meta = {"total": total, "parameters": query}
    return 200, {"meta": meta, "data": data, "totals": {"count": total}}
