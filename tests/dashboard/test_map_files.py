from types import SimpleNamespace

from streamlit import runtime
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage

from bankaccess.dashboard.map.files import by_url
from bankaccess.present.dots import Served


def test_large_maps_that_differ_in_one_dot_have_different_addresses(monkeypatch):
    server = SimpleNamespace(media_file_mgr=MediaFileManager(MemoryMediaFileStorage("/media")))
    monkeypatch.setattr(runtime, "get_instance", lambda: server)

    def address(digit):
        dots = b"[" + b"1," * 200_000 + digit + b",1" * 800_000 + b"]"
        return by_url(SimpleNamespace(data=Served(dots))).data

    assert address(b"2") == address(b"2") != address(b"3")
