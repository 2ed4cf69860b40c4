"""Map data sent by URL rather than inside the page.

The browser fetches each file once and keeps it while its address is unchanged. Streamlit's media
store names a file by a hash of its content and forgets it when no viewer uses it.
"""

import pydeck
from streamlit import runtime

from bankaccess.present.dots import Served


def by_url(layer: pydeck.Layer) -> pydeck.Layer:
    if isinstance(file := layer.data, Served):
        store = runtime.get_instance().media_file_mgr
        # Of a large file the store hashes only samples, and its name. Two maps can agree in those.
        url = store.add(file.json, "application/json", file.digest, file_name=file.digest)
        layer.data = url.lstrip("/")  # relative, to work behind a proxy that adds a path
    return layer
