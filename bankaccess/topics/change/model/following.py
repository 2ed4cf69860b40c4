"""Following a site to a new address, and a vanished bank to its successor."""

import re
from difflib import get_close_matches

import numpy as np
import pandas as pd
from numpy.typing import NDArray

_CARDINALS = "ONE TWO THREE FOUR FIVE SIX SEVEN EIGHT NINE TEN ELEVEN TWELVE"
_ORDINALS = "FIRST SECOND THIRD FOURTH FIFTH SIXTH SEVENTH EIGHTH NINTH TENTH ELEVENTH TWELFTH"
_DIGITS = {
    word: str(value)
    for spelled in (_CARDINALS, _ORDINALS)
    for value, word in enumerate(spelled.split(), 1)
}
# Banks add, drop and abbreviate these from one filing to the next.
_FILLER = re.compile(
    r"[NSEW]|[NS][EW]|[NS]O|(NORTH|SOUTH)(EAST|WEST)?|EAST|WEST|AND|AT|OF|THE|ST|STREETS?|AVE?"
    r"|AVENUE|RD|ROAD|DR|DRIVE|BLVD|BOULEVARD|LN|LANE|PKWY|PARKWAY|CT|COURT|PL|PLACE|CIR|CIRCLE"
    r"|FWY|FREEWAY|EXPY|EXPRESSWAY|TPKE|TURNPIKE|TRL|TRAIL|PLZ|PLAZA|SQ|SQUARE|CTR|CENTER"
)
_ROUTE = re.compile(r"\b(HWY|HIGHWAY|ROUTE|RTE?|US|SR|FM|(STATE|COUNTY) (ROAD|RD))\b")
_UNIT = re.compile(r"(\b(SUITE|STE|UNIT|FLOOR|FL|BLDG|BUILDING|(P ?O )?BOX)\b|(?<=.)#) *#?\w+")
_HOUSE = re.compile(r"(?:^|,)\W*(?:[NSEW] ?)?(\d+)(?:-(\d+))?(?!\d|ST\b|ND\b|RD\b|TH\b)")
_ALIKE = 0.75


def _parts(address: str) -> tuple[set[str], list[str], bool]:
    """The readings of its house number, the words that name its street, and if that is a route."""
    text = _UNIT.sub("", address.upper().replace(".", "").replace("'", "")).strip()
    first, _, rest = text.partition(" ")
    if first in _CARDINALS.split():
        text = f"{_DIGITS[first]} {rest}"
    numbers = set()
    if house := _HOUSE.search(text):
        # 22-45 is one number in Queens, and a range elsewhere.
        numbers = {house[1], house[2] or house[1], house[1] + (house[2] or "")}
        text = text[house.end() :]
    found = re.findall(r"\d+|[A-Z]+", re.sub(r"(?<=\d)(ST|ND|RD|TH)\b", "", text))
    street = [_DIGITS.get(word, word) for word in found if not _FILLER.fullmatch(word)]
    return numbers, street, bool(_ROUTE.search(text))


def is_another_address(old: str, new: str) -> bool:
    """Another house number or another street. A blank or a respelling is not evidence of a move."""
    (numbers, street, is_route), (new_numbers, new_street, is_new_route) = _parts(old), _parts(new)
    if numbers and new_numbers:
        if not numbers & new_numbers:
            return True
        if is_route or is_new_route:  # a numbered route often has a local name too
            return False
    if not street or not new_street or "".join(street) == "".join(new_street):
        return False
    return not any(
        word in new_street or get_close_matches(word, new_street, 1, _ALIKE) for word in street
    )


def relocated(was: pd.DataFrame, now: pd.DataFrame) -> NDArray[np.bool_]:
    """For the same sites in two years, row by row: both the position and the address differ."""
    old, new = (rows["address"].fillna("").to_numpy(object) for rows in (was, now))
    found = (was[["lat", "lon"]].to_numpy() != now[["lat", "lon"]].to_numpy()).any(axis=1)
    found &= old != new
    found[found] = list(map(is_another_address, old[found], new[found]))
    return found


def successors(offices: pd.DataFrame) -> pd.DataFrame:
    """For each certificate, the bank that it is part of in the last year, and that bank's name.

    A bank that is no longer listed passes to the one that next listed most of its surviving sites.
    If no bank took more than half of them, it has no successor but itself.
    """
    rows = offices[["year", "site", "cert", "bank"]].sort_values("year", kind="stable")
    names = rows.drop_duplicates("cert", keep="last").set_index("cert")["bank"]
    rows = rows.assign(last_year=rows.groupby("cert")["year"].transform("max"))
    rows = rows[rows["site"] > 0].drop_duplicates(["year", "site"])
    rows = rows.assign(taker=rows.groupby("site")["cert"].shift(-1))
    passed = rows[(rows["year"] == rows["last_year"]) & rows["taker"].notna()]
    shares = passed.groupby("cert")["taker"].value_counts(normalize=True)
    takers = {cert: int(taker) for cert, taker in shares.index[shares > 0.5]}

    def follow(cert: int) -> int:
        return follow(takers[cert]) if cert in takers else cert

    heirs = names.index.map(follow)
    return pd.DataFrame(
        {"successor_cert": heirs, "successor": names.loc[heirs].to_numpy()}, names.index
    )
