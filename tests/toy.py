"""An invented country, written out in the publishers' layouts. County codes are real."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

# County: center, half-width in degrees, tracts, branches, RUCA codes, CBSA.
COUNTIES = {
    "01001": ((32.52, -86.64), 0.13, 6, 3, [2, 3], "33860"),
    "02016": ((53.87, -166.54), 0.01, 1, 1, [10], None),
    "17031": ((41.85, -87.78), 0.10, 70, 90, [1], "16980"),
    "17043": ((41.85, -88.09), 0.10, 30, 30, [1, 2], "16980"),
    "18089": ((41.42, -87.38), 0.10, 20, 12, [1, 2, 4], "16980"),
    "32023": ((38.40, -116.6), 0.45, 5, 1, [4, 10], "37220"),
}
METROS = {
    "16980": ("Chicago-Naperville-Elgin, IL-IN-WI", "Metropolitan"),
    "33860": ("Montgomery, AL", "Metropolitan"),
    "37220": ("Pahrump, NV", "Micropolitan"),
}


@dataclass
class Toy:
    centers: pd.DataFrame
    race: pd.DataFrame
    income: pd.DataFrame
    age: pd.DataFrame
    ruca: pd.DataFrame
    cbsa: pd.DataFrame
    sod: pd.DataFrame
    offices: pd.DataFrame
    tiers: pd.DataFrame
    saipe: pd.DataFrame

    @property
    def geoids(self):
        c = self.centers
        return c.STATEFP + c.COUNTYFP + c.TRACTCE + c.BLKGRPCE

    def write(self, folder: Path, without=()):
        """File names say nothing about content."""
        folder.mkdir(parents=True, exist_ok=True)
        features = [
            {
                "type": "Feature",
                "geometry": {"type": "Point", "coordinates": [office.lon, office.lat]},
                "properties": {
                    "OBJECTID": number,
                    "NAME": office.name,
                    "STATE": office.state,
                    "ZIPCODE": "60601",
                },
            }
            for number, office in enumerate(self.offices.itertuples(), 1)
        ]
        texts = {
            "centers": "\ufeff" + self.centers.to_csv(index=False),
            "race": self.race.to_csv(index=False, sep="|"),
            "income": self.income.to_csv(index=False, sep="|"),
            "age": self.age.to_csv(index=False, sep="|"),
            "ruca": "A note above the header\n" + self.ruca.to_csv(index=False),
            "cbsa": "List 1. MARCH 2020\n" + self.cbsa.to_csv(index=False) + "\nNote: ends here\n",
            "sod": self.sod.to_csv(index=False),
            "offices": json.dumps({"type": "FeatureCollection", "features": features}),
            "tiers": self.tiers.to_csv(index=False),
            "saipe": "2019 Poverty and Income Estimates\n" + self.saipe.to_csv(index=False),
        }
        files = {}
        for number, (name, text) in enumerate(texts.items()):
            if name not in without:
                files[name] = folder / f"download{number}"
                files[name].write_text(text, encoding="utf-8")
        return files


def _scatter(rng, county, count):
    center, spread = COUNTIES[county][:2]
    return (np.array(center) + rng.uniform(-spread, spread, (count, 2))).round(6)


def _centers(rng):
    rows = [
        (
            county[:2],
            county[2:],
            f"{100 * (tract + 1):06}",
            str(group),
            rng.integers(300, 3000),
            *at,
        )
        for county, (_, _, tracts, *_) in COUNTIES.items()
        for tract in range(tracts)
        for group, at in enumerate(_scatter(rng, county, 3), 1)
    ]
    columns = ["STATEFP", "COUNTYFP", "TRACTCE", "BLKGRPCE", "POPULATION", "LATITUDE", "LONGITUDE"]
    return pd.DataFrame(rows, columns=columns)


def _surveys(rng, geoids):
    ids = [f"1500000US{g}" for g in geoids] + [f"1400000US{t}" for t in geoids.str[:11].unique()]
    ids += ["0500000US17031", "0100000US"]
    people = np.array(
        [rng.multinomial(1000, p) for p in rng.dirichlet([4, 2, 1, 2, 0.5], len(ids))]
    )
    race = pd.DataFrame({"GEO_ID": ids, "B03002_E001": 1000, "B03002_M001": 99})
    for position, line in enumerate((3, 4, 6, 12)):
        race[f"B03002_E{line:03}"] = people[:, position]
    income = pd.DataFrame({"GEO_ID": ids, "B19013_E001": rng.lognormal(11, 0.4, len(ids)).round()})
    ages = rng.integers(0, 40, (len(ids), 49))
    ages[:, 1], ages[:, 25] = ages[:, 2:25].sum(axis=1), ages[:, 26:].sum(axis=1)
    ages[:, 0] = ages[:, 1] + ages[:, 25]
    age = pd.DataFrame(ages, columns=[f"B01001_E{line:03}" for line in range(1, 50)])
    age.insert(0, "GEO_ID", ids)
    return race, income.astype({"B19013_E001": int}), age


def _sod(rng):
    """By 2023 deposits double, every seventh site closes, three open and bank 2 is sold."""
    sites = pd.concat(
        pd.DataFrame(
            _scatter(rng, county, count), columns=["SIMS_LATITUDE", "SIMS_LONGITUDE"]
        ).assign(STCNTYBR=county, ZIPBR=county)
        for county, (_, _, _, count, *_) in COUNTIES.items()
    ).reset_index(drop=True)
    number = sites.index + 1
    sites = sites.assign(UNINUMBR=number, BRNUM=number, CERT=number % 6 + 1, CITYBR="Town", BKMO=0)
    sites["BRSERTYP"] = np.select([number % 19 == 0, number % 5 == 0], [23, 12], 11)
    sites["DEPSUMBR"] = rng.lognormal(10.8, 1, len(sites)).astype(int) * (number % 23 != 0)
    before = sites[~number.isin([30, 31, 32])].assign(YEAR=2018)
    after = sites[number % 7 != 0].assign(YEAR=2023, DEPSUMBR=lambda s: 2 * s.DEPSUMBR)
    sod = pd.concat([before, after.replace({"CERT": {2: 1}})], ignore_index=True)
    return sod.assign(NAMEFULL="Bank " + sod.CERT.astype(str), RSSDHCR=100 * (sod.CERT > 4))


def _county_tables():
    """Tiers are listed for December too, when each is 5. Lake County's are withheld."""
    june = dict(zip(COUNTIES, (3, 2, 5, 4, -999, 3), strict=True))
    tiers = pd.DataFrame(
        {"Year": year, "Month": month, "FIPS": county, "Tier_1": min(tier, 0) or 5}
        | ({"Tier_1": tier} if month == 6 else {})
        for year in (2018, 2023)
        for month in (12, 6)
        for county, tier in june.items()
    )
    saipe = pd.DataFrame(
        {"State FIPS Code": c[:2], "County FIPS Code": c[2:], "Median Household Income": income}
        for c, income in zip(["17000", *COUNTIES], range(35_000, 99_000, 9_000), strict=False)
    )
    return tiers, saipe


def make(seed=0):
    rng = np.random.default_rng(seed)
    centers = _centers(rng)
    geoids = centers.STATEFP + centers.COUNTYFP + centers.TRACTCE + centers.BLKGRPCE
    tracts = geoids.str[:11].unique()
    ruca = pd.DataFrame(
        {
            "State-County-Tract FIPS Code (lookup by address)": tracts,
            "Primary RUCA Code 2010": [rng.choice(COUNTIES[tract[:5]][4]) for tract in tracts],
        }
    )
    cbsa = pd.DataFrame(
        {
            "CBSA Code": code,
            "CBSA Title": METROS[code][0],
            "Metropolitan/Micropolitan Statistical Area": f"{METROS[code][1]} Statistical Area",
            "FIPS State Code": county[:2],
            "FIPS County Code": county[2:],
        }
        for county, (*_, code) in COUNTIES.items()
        if code
    )
    offices = pd.DataFrame(
        np.vstack([_scatter(rng, county, 6) for county in COUNTIES]), columns=["lat", "lon"]
    ).assign(name=lambda o: "Office " + o.index.astype(str), state="IL")
    return Toy(centers, *_surveys(rng, geoids), ruca, cbsa, _sod(rng), offices, *_county_tables())
