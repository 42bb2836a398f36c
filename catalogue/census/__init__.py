"""Every Vuza canon of a period, with no rhythm given. `docs/census.md` has the argument.

A period falls into blocks, and `tables` says what is known of each. Splitting a block into `cases`
finds the rows of its table, and `derivation` counts them. The `atlas` ships the results, and
`periods` looks them up. A `formula` gives the tables of the periods m·r by another method, through
`layers`. The results are checked by `recount`, `references` and `agreement`.
"""
