"""Each rule's work, as plain functions from files to files, and what the rules need to run them."""
