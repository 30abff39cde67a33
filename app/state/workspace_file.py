"""Telling a workspace file from a file of data, without loading the dashboard."""

FORMAT_NAME = "quanto-basis workspace"


def is_workspace(data: bytes) -> bool:
    return data.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{") and f'"{FORMAT_NAME}"'.encode() in data
