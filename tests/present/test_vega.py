"""A chart drawn by the second process is the one drawn here."""

import subprocess

from bankaccess.present import vega

SPEC = {"mark": "text", "data": {"values": [{}]}, "encoding": {"text": {"value": "Doña Ana −3"}}}


def test_the_second_process_draws_the_same_chart(monkeypatch):
    expected = vega.svg(SPEC)
    assert "Doña Ana −3".encode() in expected
    with vega.started_early():
        with monkeypatch.context() as patch:
            patch.setattr(vega, "_renderer", None)
            assert vega.svg(SPEC) == expected
        assert vega.svg(SPEC) == expected


def test_the_chart_is_drawn_here_if_the_process_fails_or_cannot_start(monkeypatch, tmp_path):
    expected = vega.svg(SPEC)
    with monkeypatch.context() as patch:
        patch.setattr(vega, "__name__", "no_such_module")
        with vega.started_early():
            assert vega.svg(SPEC) == expected
    monkeypatch.setattr(vega.sys, "executable", str(tmp_path / "absent"))
    with vega.started_early():
        assert vega.svg(SPEC) == expected


def test_an_unused_process_is_stopped():
    with vega.started_early():
        process = vega._standing_by.get()
    assert isinstance(process, subprocess.Popen)
    assert process.returncode is not None
