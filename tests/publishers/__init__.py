"""A loopback server that speaks each publisher's protocol, and fails on request."""

__all__ = ["Publishers"]
