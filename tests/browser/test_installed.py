import os
import subprocess
import sys

import psutil

from tests.browser.harness import serving
from tests.conftest import ROOT


def test_a_wheel_serves_the_whole_app_privately_outside_the_checkout(tab, toy_folder, tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    unpack = [
        sys.executable,
        "-m",
        "zipfile",
        "-e",
        next(tmp_path.glob("*.whl")),
        tmp_path / "site",
    ]
    subprocess.run(unpack, check=True)

    environment = {"PYTHONPATH": str(tmp_path / "site")}
    where = [sys.executable, "-c", "from bankaccess.base import paths; print(paths.APP_ROOT)"]
    found = subprocess.check_output(where, env=os.environ | environment, cwd=tmp_path, text=True)
    assert found.startswith(str(tmp_path))
    with serving("--data", toy_folder, env=environment, cwd=tmp_path) as server:
        tab.open(server.url)  # the fixture fails on any request that leaves loopback
        tab.steady_picture()
        process = psutil.Process(server.pid)
        listening = [
            c.laddr.ip for c in process.net_connections() if c.status == psutil.CONN_LISTEN
        ]
        assert listening == ["127.0.0.1"]
