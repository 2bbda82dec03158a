"""Ready-made charts."""
