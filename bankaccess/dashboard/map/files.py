"""Map data sent by URL rather than inside the page.

The browser fetches each file once and keeps it while its address is unchanged. Streamlit's media
store names a file by a hash of its content and forgets it when no viewer uses it.
"""

import hashlib
from dataclasses import dataclass
from functools import cached_property

from streamlit import runtime


@dataclass(frozen=True)
class Served:
    json: bytes

    @cached_property
    def _slot(self) -> str:
        return hashlib.sha256(self.json).hexdigest()

    def url(self) -> str:
        store = runtime.get_instance().media_file_mgr
        # Relative, so that it also works behind a proxy that adds a path.
        return store.add(self.json, "application/json", self._slot).lstrip("/")
