"""What `--public` changes: no visitor can alter the dataset, or keep the server busy for long."""

import os

from bankaccess.base.errors import UnavailableError

PUBLIC_VARIABLE = "BANKACCESS_PUBLIC"
PUBLIC_RADIUS = 20.0
PUBLIC_BLOCK_GROUPS = 40_000  # more than any state, less than the nation
PUBLIC_REPLICATIONS = 20


def is_public() -> bool:
    return os.environ.get(PUBLIC_VARIABLE, "").lower() not in ("", "0", "false", "no")


def allows(block_groups: int) -> bool:
    """Whether a slow job may be run on a place of this size."""
    return not is_public() or block_groups <= PUBLIC_BLOCK_GROUPS


def require_small(block_groups: int, job: str) -> None:
    if not allows(block_groups):
        raise UnavailableError(f"On this public server, {job} is limited to a state or less.")


def require_private(job: str) -> None:
    if is_public():
        raise UnavailableError(f"On this public server, {job} is turned off.")
