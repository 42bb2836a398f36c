"""Datasette's own pages for a catalogue and the atlas: tables, SQL, saved queries and their files.

Datasette writes the SQL and runs it. It is given views that it pages rightly (views.py, atlas.py)
and the conditions that it cannot write (filters.py), by way of one change of address (routing.py).
"""
