"""How a canon is built.

steps    `explain`: the three steps that take a tiling down to trivial ones, each checked.
account  Those steps in words, for the terminal, a notebook and the pages.
"""
