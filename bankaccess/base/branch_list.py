"""A user's own list of branches."""

import hashlib
from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True)
class BranchList:
    """Made by `read_branches`. Two lists are equal when their name and content are.

    Attributes:
        name: The file's name.
        table: `name`, `lat`, `lon` and `deposits` (dollars; NaN where not given).
        notes: How the file was read, and anything that was left out.
        flags: The command-line options that read the file in the same way.
        skipped_rows: The numbers of the faulty rows that were left out.
    """

    name: str
    table: pd.DataFrame = field(compare=False, repr=False)
    notes: tuple[str, ...] = ()
    flags: tuple[str, ...] = ()
    skipped_rows: tuple[int, ...] = field(default=(), compare=False, repr=False)
    checksum: str = field(init=False, repr=False)

    def __post_init__(self) -> None:
        hashes = pd.util.hash_pandas_object(self.table, index=False).to_numpy()
        object.__setattr__(self, "checksum", hashlib.sha256(hashes.tobytes()).hexdigest())

    @property
    def has_deposits(self) -> bool:
        return bool((self.table["deposits"] > 0).any())
