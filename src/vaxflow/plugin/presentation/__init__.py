"""Results as words, tables and figures. Nothing here can change a solved value."""
