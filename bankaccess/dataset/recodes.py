"""Census IDs that changed between one census and the next."""

import pandas as pd

# Counties that were renamed or absorbed: the old code and today's.
CURRENT_COUNTY = {"02270": "02158", "46113": "46102", "51515": "51019", "12025": "12086"}
# Split from Valdez-Cordova in 2019, after the bundled outlines were drawn.
OUTLINE_OF_COUNTY = {"02063": "02261", "02066": "02261"}
NEWER_COUNTY_NAMES = {"02063": "Chugach Census Area", "02066": "Copper River Census Area"}

# From 2022 Connecticut reports by planning region. The share of each county's residents in each,
# from the 2020 census.
REGIONS_OF_COUNTY = {
    "09001": {"09190": 0.62, "09120": 0.34, "09140": 0.04},
    "09003": {"09110": 0.92, "09140": 0.07, "09160": 0.01},
    "09005": {"09160": 0.55, "09140": 0.29, "09190": 0.16},
    "09007": {"09130": 1.0},
    "09009": {"09170": 0.66, "09140": 0.34},
    "09011": {"09180": 0.95, "09130": 0.04, "09150": 0.01},
    "09013": {"09110": 0.99, "09150": 0.01},
    "09015": {"09150": 0.79, "09180": 0.21},
}

# Tracts of the 2010 census, and their IDs in the ACS from 2011 to 2019.
ACS_TRACT_2010 = {
    "02270000100": "02158000100",
    "04019002701": "04019002704",
    "04019002903": "04019002906",
    "04019410501": "04019004118",
    "04019410502": "04019004121",
    "04019410503": "04019004125",
    "04019470400": "04019005200",
    "04019470500": "04019005300",
    "06037930401": "06037137000",
    "36053940101": "36053030101",
    "36053940102": "36053030102",
    "36053940103": "36053030103",
    "36053940200": "36053030200",
    "36053940300": "36053030300",
    "36053940401": "36053030401",
    "36053940403": "36053030403",
    "36053940600": "36053030600",
    "36053940700": "36053030402",
    "36065940000": "36065024800",
    "36065940100": "36065024700",
    "36065940200": "36065024900",
    "36085008900": "36085009700",  # open water, merged into its neighbor
    "46113940500": "46102940500",
    "46113940800": "46102940800",
    "46113940900": "46102940900",
    "51515050100": "51019050100",
}


def retract(geoids: pd.Series, newer_tract: dict[str, str]) -> pd.Series:
    """Tract or block-group IDs, with the tract part replaced where it is in `newer_tract`."""
    tract = geoids.str[:11]
    changed = tract.isin(newer_tract)
    renamed = tract[changed].map(newer_tract).astype("str") + geoids[changed].str[11:]
    return geoids.mask(changed, renamed)


def connecticut_tracts(tracts: pd.Series, newer_ids: pd.Series) -> dict[str, str]:
    """Each 2020 Connecticut tract's ID under the planning regions, from IDs that use them.

    The change kept every tract's six-digit code, and only open-water codes repeat in the state.
    """

    def by_code(ids: pd.Series) -> pd.Series:
        distinct = ids.drop_duplicates()
        unique = distinct[~distinct.str[5:].duplicated(keep=False)]
        return unique.set_axis(unique.str[5:])

    old = by_code(tracts[tracts.str.startswith("090")])
    new = by_code(newer_ids[newer_ids.str.startswith("091")].str[:11])
    return {old[code]: new[code] for code in old.index.intersection(new.index)}


def newer_tracts(vintage: int, tracts: pd.Series, newer_ids: pd.Series) -> dict[str, str]:
    """The census tracts that go by another ID in the file that `newer_ids` come from."""
    if vintage == 2020:
        return connecticut_tracts(tracts, newer_ids)
    used = set(newer_ids.str[:11].unique())
    return {old: new for old, new in ACS_TRACT_2010.items() if new in used and old not in used}
