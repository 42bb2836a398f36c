"""Questions about a rhythm that the user gives. Nothing here is stored.

tiling  Does it tile Z_n, or Z? Do two rhythms make a canon? `cyclotomic` has the theorems for Z.
counts  How many complements has it?
vuza    Is it a Vuza rhythm, by the tables of its period?
report  All that `vuza check` and the site say of one input.
"""
