"""A run of the workflow: what is out of date, the jobs that update it, and their bookkeeping."""
