"""Finding and drawing Vuza canons among all those of a period, from its tables.

query     `find`: it checks the question, and says what the answer proves.
wanted    What is asked for: traits, a sketch, and the positions on the cycle to look in.
motifs    The rhythms to look through: a side of a block, of full rank, or of ordinary tilings.
finder    The two loops, which take the searches in turn: by traits, and nearest to a sketch.
searches  One search: some motifs in one position, on the solver `sat` or `gurobi`.
drawing   `random_canons`.
examples  Canons that are shown unasked.
"""
