"""Invented credit unions in the toy country, in the NCUA's layout. The ZIP codes are real."""

import csv
import io
import zipfile

import numpy as np
import pandas as pd

from bankaccess.sources import bundled

BRANCH_FILE = "Credit Union Branch Information.txt"
BRANCH_FIELDS = (
    *("CU_NUMBER", "CYCLE_DATE", "JOIN_NUMBER", "SiteId", "CU_NAME", "SiteName", "SiteTypeName"),
    *("MainOffice", "PhysicalAddressLine1", "PhysicalAddressLine2", "PhysicalAddressCity"),
    *("PhysicalAddressStateCode", "PhysicalAddressPostalCode", "PhysicalAddressCountyName2"),
    *("PhysicalAddressCountry", "MailingAddressLine1", "MailingAddressLine2", "MailingAddressCity"),
    *("MailingAddressStateCode", "MailingAddressStateName", "MailingAddressPostalCode"),
    *("PhoneNumber", "HoursOfOperation", "MemberServices", "ATM", "DriveThru"),
    "Shrd_Serv_Cntr_Net",
)
NAMES = {11: "CAÑON TEACHERS", 12: "MILLWORKERS’", 13: "LAKESIDE, INC.", 14: "DEPOT", 15: "TINY"}
SHARES = {11: 900_000_000, 12: 240_000_000, 13: 60_000_000, 14: 700_000_000, 15: 40_000}


def offices(toy):
    """The truth: an office by every ninth block group, and four that cannot count.

    `lat` and `lon` are the true site, and `zip_lat` and `zip_lon` its ZIP code's point.
    """
    homes, zips = toy.centers[::9], bundled.zips()
    rows = []
    for number, home in enumerate(homes.itertuples()):
        county = home.STATEFP + home.COUNTYFP
        near = zips[zips.county == county]
        code = near.iloc[np.argmin(np.hypot(near.lat - home.LATITUDE, near.lon - home.LONGITUDE))]
        rows.append(
            {
                "union": 11 + number % 5,
                "site": 1 + number // 5,
                "street": f"{100 + number} {'Peña Blvd' if number % 4 else 'Main St., Suite 2'}",
                **code[["city", "state", "zip"]],
                "country": "United States",
                "serves": int(number % 11 != 10),
                "county": county,
                "lat": round(code.lat + 0.0001 * (40 + number), 6),
                "lon": round(code.lon - 0.003, 6),
                "zip_lat": code.lat,
                "zip_lon": code.lon,
            }
        )
    odd = [
        (14, 901, "1 Calle Sol", "San Juan", "PR", "00901", "United States", 1),
        (14, 902, "Gebäude 2", "Ramstein", "", "66877", "Germany", 1),
        (14, 903, "9 Lost Rd", "Nowhere", "IL", "", "United States", 1),
        (12, 901, "5 Back Office Way", "Chicago", "IL", "60601", "United States", 0),
    ]
    return pd.DataFrame(rows + [dict(zip(rows[0], row, strict=False)) for row in odd])


def _text(rows, header=None, quoting=csv.QUOTE_NONNUMERIC):
    stream = io.StringIO()
    csv.writer(stream, quoting=quoting).writerows([header, *rows] if header else rows)
    return stream.getvalue()


def members(toy, cycle="12/31/2023"):
    """The archive's files by name."""
    day, sites = f"{cycle} 0:00:00", list(offices(toy).itertuples())
    branches = [
        (
            *(o.union, day, o.union + 1, o.site, NAMES[o.union], f"Office {o.site}"),
            *(("Corporate Office", "Yes") if o.site == 1 else ("Branch Office", "No")),
            *(o.street, "", o.city, o.state, o.zip + "-1234" * (o.site % 2 == 0 and o.site < 900)),
            *("", o.country, "PO Box 1", "", "Anchorage", "AK", "Alaska", "99501", "5555550100"),
            *("Mon–Fri 9–5\r\nSat 9–12", o.serves, 1, 0, 0),
        )
        for o in sites
    ]
    keys = ("CU_NUMBER", "CYCLE_DATE", "JOIN_NUMBER")
    texts = {
        BRANCH_FILE: _text(branches, BRANCH_FIELDS),
        "FS220.txt": _text(
            [(u, day, u + 1, 2 * shares, shares // 2, shares) for u, shares in SHARES.items()],
            (*keys, "ACCT_010", "ACCT_013", "ACCT_018"),
        ),
        "FS220A.txt": _text([(u, day, u + 1, 7) for u in SHARES], (*keys, "ACCT_018A")),
        "FOICU.txt": _text([(u, day, u + 1, NAMES[u]) for u in NAMES], (*keys, "CU_NAME")),
        "ATM Locations.txt": _text(
            [(11, day, 12, 77, "ATM", "1 Mall Rd", "Chicago", "IL", "60601")],
            (*keys, "SiteId", "SiteFunctionName", BRANCH_FIELDS[8], *BRANCH_FIELDS[10:13]),
        ),
        "AcctDesc.txt": _text([("Acct_018", "Total shares and deposits")], ("Account", "AcctName")),
        "Readme.txt": "Comma-delimited text files.\r\n",
    }
    return {name: text.encode("cp1252") for name, text in texts.items()}


def archive(toy, cycle="12/31/2023") -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, data in members(toy, cycle).items():
            packed.writestr(zipfile.ZipInfo(name), data)
    return stream.getvalue()


def reply(sites) -> bytes:
    """The batch geocoder's answer for rows of `offices`: no match where `lat` is missing."""
    rows = []
    for number, o in enumerate(sites.sample(frac=1, random_state=0).itertuples()):
        asked = f"{o.street}, {o.city}, {o.state}, {o.zip}"
        found = ("Match", "Exact", asked.upper(), f"{o.lon},{o.lat}", "1234", "L")
        rows.append((number, asked, *(found if o.lat == o.lat else ("No_Match",))))
    return _text(rows, quoting=csv.QUOTE_ALL).encode()
