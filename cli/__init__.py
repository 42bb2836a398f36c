"""The `vuza` command: parse, call, print."""
