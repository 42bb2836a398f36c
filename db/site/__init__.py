"""The website: its pages, and their two hosts.

The pages are functions: `routes.respond` takes a `Request` and gives a `Response`. They import no
Datasette and start no process, so that any program can host them. `browse` hosts them in Datasette,
and `publishing` writes them as files and hosts them in the reader's browser.
"""
