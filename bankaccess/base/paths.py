"""Where the bundled files and the user's data live."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).parents[1]
# A wheel carries app.py, pages/ and data/ inside the package; a checkout has them beside it.
APP_ROOT = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent
BUNDLED = APP_ROOT / "data"
DATA_VARIABLE = "BANKACCESS_DATA"
SAMPLE = Path("sample")


def home() -> Path:
    """The folder for the default dataset, downloads and the cached sample."""
    return Path(
        os.environ.get("BANKACCESS_HOME") or platformdirs.user_data_dir("bankaccess", False)
    )


def named_dataset() -> Path | None:
    named = os.environ.get(DATA_VARIABLE)
    return Path(named).expanduser() if named else None


def default_dataset() -> Path:
    """Where a new dataset is saved. The sample and packs are never built over."""
    named = named_dataset()
    return named if named and named != SAMPLE and not named.is_file() else home() / "dataset"
