"""From a rhythm to its aperiodic complements, with no storage. Start at `csa`.

It walks a `tree` with one of two `solvers`: the paper's `master_problem` on Gurobi, or `cover`,
which needs no licence. `classify` checks solutions and gives their classes, many at once in a
`bit_matrix`. A long search is cut into parts, which the `frontier` hands out. `witness` seeks
just one complement. The Master Problem is described in `model`, which `model_files` writes out.
"""
