"""From a result to a file. `files.write_report` is the one way, for Python and the command line."""
