"""The numbers of Vuza rhythms and canons of period m·r, for every prime r at once.

In Z_m × Z_r, one side of a canon is a tile of Z_m *coloured* by Z_r, and the other is r tiles,
*stacked*. Whether two such sets tile depends on the *levels* of their gcds alone. docs/formulas.md
has the proofs.

derivation  Adds up the counts, block by block. Start here.
sides       What some levels ask of each side.
levels      The levels that can be those of a Vuza rhythm.
counts      The sets of a side, as an `expression` in r.
tiles       The exact cover under those counts, with a memo up to `symmetry`.
sampling    Draws from a side.
record      A formula as a value, and as a file of the atlas.

This method checks the census, so it has its own standard sets, exact cover, normal form, memo and
affine maps.
"""
