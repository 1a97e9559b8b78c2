"""Each subcommand is the function `command` of its own module."""
