"""Finding and drawing Vuza canons among all those of a period, from its tables.

query      `find`: it checks the question, and says what the answer proves.
scope      The periods to look through.
wanted     The traits that are asked for.
sides      The sets of rhythms to look through.
positions  Where on the cycle to look, so that translates are not found again and again.
searches   Asking a `model` for rhythms: `sat` with its `clauses`, or `gurobi`.
finder     The loop that takes the searches in turn.
nearest    The loop for a `sketch`, which asks the same searches for ever more distant rhythms.
offer      The nearest canons, for a rhythm that `check` turns down.
drawing    `random_canons`.
examples   An even canon for each number of voices.
whole      Every canon of a period that has few.
"""
