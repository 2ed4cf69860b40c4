"""A loopback server that speaks each publisher's protocol, and fails on request."""

from tests.publishers.server import Publishers

__all__ = ["Publishers"]
