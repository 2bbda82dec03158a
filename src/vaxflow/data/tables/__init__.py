"""The one reader of users' tables: files to sheets, sheets to entries, entries to arrays."""
