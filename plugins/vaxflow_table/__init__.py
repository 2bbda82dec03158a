"""The `table` source: contacts and populations from users' own files."""

from vaxflow_table.source import TableSource

__all__ = ["TableSource"]
