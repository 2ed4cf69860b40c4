"""The 50 states and DC, with their official census counts."""

from collections.abc import Iterable
from typing import NamedTuple

from bankaccess.base.errors import InputError


class State(NamedTuple):
    fips: str
    code: str
    name: str
    population_2010: int
    population_2020: int


STATES = (
    State("01", "AL", "Alabama", 4_779_736, 5_024_279),
    State("02", "AK", "Alaska", 710_231, 733_391),
    State("04", "AZ", "Arizona", 6_392_017, 7_151_502),
    State("05", "AR", "Arkansas", 2_915_918, 3_011_524),
    State("06", "CA", "California", 37_253_956, 39_538_223),
    State("08", "CO", "Colorado", 5_029_196, 5_773_714),
    State("09", "CT", "Connecticut", 3_574_097, 3_605_944),
    State("10", "DE", "Delaware", 897_934, 989_948),
    State("11", "DC", "District of Columbia", 601_723, 689_545),
    State("12", "FL", "Florida", 18_801_310, 21_538_187),
    State("13", "GA", "Georgia", 9_687_653, 10_711_908),
    State("15", "HI", "Hawaii", 1_360_301, 1_455_271),
    State("16", "ID", "Idaho", 1_567_582, 1_839_106),
    State("17", "IL", "Illinois", 12_830_632, 12_812_508),
    State("18", "IN", "Indiana", 6_483_802, 6_785_528),
    State("19", "IA", "Iowa", 3_046_355, 3_190_369),
    State("20", "KS", "Kansas", 2_853_118, 2_937_880),
    State("21", "KY", "Kentucky", 4_339_367, 4_505_836),
    State("22", "LA", "Louisiana", 4_533_372, 4_657_757),
    State("23", "ME", "Maine", 1_328_361, 1_362_359),
    State("24", "MD", "Maryland", 5_773_552, 6_177_224),
    State("25", "MA", "Massachusetts", 6_547_629, 7_029_917),
    State("26", "MI", "Michigan", 9_883_640, 10_077_331),
    State("27", "MN", "Minnesota", 5_303_925, 5_706_494),
    State("28", "MS", "Mississippi", 2_967_297, 2_961_279),
    State("29", "MO", "Missouri", 5_988_927, 6_154_913),
    State("30", "MT", "Montana", 989_415, 1_084_225),
    State("31", "NE", "Nebraska", 1_826_341, 1_961_504),
    State("32", "NV", "Nevada", 2_700_551, 3_104_614),
    State("33", "NH", "New Hampshire", 1_316_470, 1_377_529),
    State("34", "NJ", "New Jersey", 8_791_894, 9_288_994),
    State("35", "NM", "New Mexico", 2_059_179, 2_117_522),
    State("36", "NY", "New York", 19_378_102, 20_201_249),
    State("37", "NC", "North Carolina", 9_535_483, 10_439_388),
    State("38", "ND", "North Dakota", 672_591, 779_094),
    State("39", "OH", "Ohio", 11_536_504, 11_799_448),
    State("40", "OK", "Oklahoma", 3_751_351, 3_959_353),
    State("41", "OR", "Oregon", 3_831_074, 4_237_256),
    State("42", "PA", "Pennsylvania", 12_702_379, 13_002_700),
    State("44", "RI", "Rhode Island", 1_052_567, 1_097_379),
    State("45", "SC", "South Carolina", 4_625_364, 5_118_425),
    State("46", "SD", "South Dakota", 814_180, 886_667),
    State("47", "TN", "Tennessee", 6_346_105, 6_910_840),
    State("48", "TX", "Texas", 25_145_561, 29_145_505),
    State("49", "UT", "Utah", 2_763_885, 3_271_616),
    State("50", "VT", "Vermont", 625_741, 643_077),
    State("51", "VA", "Virginia", 8_001_024, 8_631_393),
    State("53", "WA", "Washington", 6_724_540, 7_705_281),
    State("54", "WV", "West Virginia", 1_852_994, 1_793_716),
    State("55", "WI", "Wisconsin", 5_686_986, 5_893_718),
    State("56", "WY", "Wyoming", 563_626, 576_851),
)

STATE_OF_FIPS = {state.fips: state for state in STATES}
STATE_OF_CODE = {state.code: state for state in STATES}


def find_state(text: str) -> State | None:
    """The state with this two-letter code or name, in any case."""
    wanted = text.strip().casefold()
    return next((s for s in STATES if wanted in (s.code.casefold(), s.name.casefold())), None)


def parse_states(texts: Iterable[str]) -> set[str]:
    """The FIPS codes of the states named."""
    codes = set()
    for text in [texts] if isinstance(texts, str) else texts:
        if (state := find_state(text)) is None:
            raise InputError(f"{text!r} is not a state. Use two-letter codes, such as IL,WI.")
        codes.add(state.fips)
    return codes


def state_codes(fips_codes: Iterable[str]) -> str:
    """For a sentence: "IL, WI", or "37 states" where a list would be too long."""
    codes = sorted(STATE_OF_FIPS[fips].code for fips in fips_codes)
    return ", ".join(codes) if len(codes) <= 8 else f"{len(codes)} states"
