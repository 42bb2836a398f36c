"""The site as a folder that any file server can serve. Start at `site`.

site        `publish`: it gathers the files, and has `folder` write them whole or not at all.
contents    The addresses that get a file, and what each file holds.
links       How a page of the folder points to another.
commands    The command that stands in for a page that is not computed.
excerpt     The part of a catalogue that is published.
fetching    The pinned packages of the runtime: Python for a browser, and the engraver.
runtime     Those packages, compiled, and vuza itself, as the files that a browser loads.
in_browser  The host that answers every other address, in a web worker. `static` has its scripts.
"""
