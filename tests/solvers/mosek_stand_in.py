"""Solve a MOSEK task without a licence: read it, let Clarabel solve it, and store the solution.

CVXPY's task is max c . x with A x = b, for x in a product of cones. Clarabel gets its dual,
min b . y with A^T y - c in the dual cones, whose multipliers are x.
"""

import clarabel
import numpy as np
from scipy import sparse


def solve_with_clarabel(task):
    import mosek

    rows, scalars = task.getnumcon(), task.getnumvar()
    terms = np.zeros((rows + 1, scalars))  # A, and then c
    for row, column, value in zip(*task.getatrip(), strict=True):
        terms[row, column] = value
    terms[-1] = task.getc()

    blocks, cones = [terms], _scalar_cones(task, mosek)
    sizes = [task.getdimbarvarj(j) for j in range(task.getnumbarvar())]
    for j, size in enumerate(sizes):
        blocks.append(_matrix_terms(task, j, size))
        cones.append(clarabel.PSDTriangleConeT(size))
    terms = np.hstack(blocks)

    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-10
    b = np.array(task.getconboundslice(0, rows)[1])
    no_squares, a = sparse.csc_matrix((rows, rows)), sparse.csc_matrix(-terms[:-1].T)
    found = clarabel.DefaultSolver(no_squares, b, a, -terms[-1], cones, settings).solve()

    x, *triangles = np.split(found.z, np.cumsum([block.shape[1] for block in blocks])[:-1])
    task.putxx(mosek.soltype.itr, x)
    task.puty(mosek.soltype.itr, found.x)
    for j, size in enumerate(sizes):
        lower = np.zeros((size, size))
        lower[np.tril_indices(size)] = triangles[j] / _scales(size)
        task.putbarxj(mosek.soltype.itr, j, lower.T[np.triu_indices(size)])  # column by column


def _scalar_cones(task, mosek):
    """CVXPY puts the free variables first, then the nonnegative ones, and then the cones."""
    lengths = [task.getconeinfo(k)[2] for k in range(task.getnumcone())]
    keys = task.getvarboundslice(0, task.getnumvar())[0]
    nonnegative = list(keys).count(mosek.boundkey.lo)
    free = len(keys) - nonnegative - sum(lengths)
    linear = [clarabel.ZeroConeT(free), clarabel.NonnegativeConeT(nonnegative)]
    return linear + [clarabel.SecondOrderConeT(length) for length in lengths]


def _matrix_terms(task, variable, size):
    """Return the columns of A and c for one matrix variable, in Clarabel's order."""
    lower = np.zeros((task.getnumcon() + 1, size, size))
    for row, j, p, q, value in zip(*task.getbarablocktriplet()[1:], strict=True):
        if j == variable:
            lower[row, p, q] += value
    for j, p, q, value in zip(*task.getbarcblocktriplet()[1:], strict=True):
        if j == variable:
            lower[-1, p, q] += value
    return lower[:, *np.tril_indices(size)] * _scales(size)


def _scales(size):
    return np.where(np.equal(*np.tril_indices(size)), 1, np.sqrt(2))
