"""Reading and writing rhythms as people write them. Input is parsed, and never evaluated.

The reader is closed. It may pass over blank lines, comments, imports, plain words, and columns and
keys of other names, and it says so in one note. Anything else is read or refused.

A text goes through three steps:

1. `files` hands a file to the parser of its kind, which may call on `notes`, and on `literals` for
   the data of scripts. Every parser gives plain `data`.
2. `records` finds the rhythms in that data by their `names`, and joins each to its period.
3. `reader` has `forms` read each side, as one of the `lists`, `boxes` or `expressions`.
"""
