"""Candidates against the conjecture of Coven and Meyerowitz: rhythms with (T1) and without (T2).

query    `candidates`: it checks and tests each one, and says what the answer proves.
program  Candidates with a large R, from an integer program on `highs` or `gurobi`.
walk     Every candidate, in integers only. Nothing else can show that there are no more.
"""
