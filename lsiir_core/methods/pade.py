"""Pade approximation: match M + N + 1 terms of a series, at the lowest degrees that do."""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .. import checks
from ..checks import Array
from ..diagnostics import RankWarning, guarded, note
from ..driver import finish
from ..fit import Fit
from ..forms import Polynomials
from ..linalg import EPS, norm
from ..problem import time_problem
from .prony import delays, numerator


def toeplitz_block(d: Array, M: int, N: int) -> Array:
    """Terms M + 1 .. M + N of D(x) A(x) must vanish: N equations for the N + 1 entries of a."""
    return delays(d, N)[M + 1 : M + N + 1]


def lower_degrees(d: Array, M: int, N: int, tol: float) -> tuple[int, int]:
    """Each missing unit of rank is a factor that B and A would share. Take it from both."""
    if N == 0:
        return M, N
    rank = int(np.sum(scipy.linalg.svdvals(toeplitz_block(d, M, N)) > tol * norm(d)))
    return (M, N) if rank == N else lower_degrees(d, max(M - (N - rank), 0), rank, tol)


def null_vector(T: Array) -> Array:
    """The unit vector a with T a = 0. A second pass on scaled columns sharpens small entries."""
    if len(T) == 0:
        return np.ones(1)
    sizes = np.abs(scipy.linalg.svd(T)[2][-1]) + np.sqrt(EPS)
    a = sizes * scipy.linalg.svd(T * sizes)[2][-1].conj()
    return a / norm(a)


def match_series(d: Array, M: int, N: int, tol: float) -> tuple[Array, Array]:
    """b and a with a_0 = 1, once common powers of x and negligible last terms are gone."""
    M, N = lower_degrees(d, M, N, tol)
    T = toeplitz_block(d, M, N)
    a = null_vector(T)
    if M and N and abs(a[0]) < np.sqrt(EPS) and scipy.linalg.svdvals(T[:, 1:])[-1] <= tol * norm(d):
        return match_series(d, M - 1, N - 1, tol)  # a_0 is only rounding: cancel a factor x
    b = numerator(d, a, M)
    in_a = np.flatnonzero(np.abs(a) > tol * np.abs(a).max())
    in_b = np.flatnonzero(np.abs(b) > tol * norm(d))
    first = in_a[0]
    if not (in_b >= first).any():
        return np.zeros(1), np.ones(1)
    return b[first : in_b[-1] + 1] / a[first], np.r_[1, a[first + 1 : in_a[-1] + 1] / a[first]]


def drop_residue(d: Array, b: Array, a: Array, tol: float) -> tuple[Array, Array]:
    """Drop a last coefficient that is only magnified rounding, if all of d is still matched."""
    M, N = len(b) - 1, len(a) - 1
    for m, n, p in ((M - 1, N, b), (M, N - 1, a)):
        if min(m, n) >= 0 and abs(p[-1]) <= 1e5 * EPS * max(norm(p), norm(d) * norm(a)):
            T = delays(d, n)[m + 1 :]
            shorter = null_vector(T)
            if norm(T @ shorter) <= tol * norm(d) and abs(shorter[0]) > 0.5 / norm(a):
                shorter = np.r_[1, shorter[1:] / shorter[0]]
                return drop_residue(d, numerator(d, shorter, m), shorter, tol)
    return b, a


def _growth(d: Array) -> Array:
    """Powers of the rate at which d grows, if it does, so that late terms hide no early ones."""
    half = len(d) // 2
    early = np.abs(d[: len(d) - half]).max()
    rate = (np.abs(d).max() / early) ** (1 / half) if half and early else 1.0
    return rate ** np.arange(len(d))


@guarded
def pade(series: ArrayLike, nb: int, na: int, *, tol: float = 1e-14) -> Fit:
    """Find the ``B/A`` whose power series starts with the given ``nb + na + 1`` terms.

    Parameters
    ----------
    series : array_like
        Coefficients in ascending powers of ``x``, real or complex. With ``x = 1/z`` they are an
        impulse response. Terms past the first ``nb + na + 1`` count only towards ``error``.
    nb, na : int
        Largest degrees of the numerator and the denominator.
    tol : float, optional
        Relative size below which a singular value or a coefficient counts as 0. Set it above
        the noise in `series`.

    Returns
    -------
    Fit
        `b` and `a` ascend in ``x``, and are shorter than asked for where lower degrees suffice.

    Warns
    -----
    RankWarning
        If no function of these degrees matches all the terms. The result then matches fewer.

    Notes
    -----
    The rank of the Toeplitz system is decided by SVD, so that a degenerate series gives no
    spurious pole-zero pair. Nothing controls the later terms, and the filter may be unstable.

    References
    ----------
    Gonnet, Guettel and Trefethen, "Robust Pade approximation via SVD", SIAM
    Review 55(1), 2013.

    Examples
    --------
    >>> from lsiir_core import pade
    >>> b, a = pade([1, 0.5, 0.25, 0.125, 0.0625], 2, 2)
    >>> print(b.round(6), a.round(6))
    [1.] [ 1.  -0.5]
    """
    problem = time_problem(series, nb, na, name="series")
    if checks.number("tol", tol, least=0) >= 1:
        raise ValueError(f"tol is relative and must be below 1; got {tol!r}")
    d = problem.d[: problem.nb + problem.na + 1]
    growth = _growth(d)
    d = d / growth
    b, a = drop_residue(d, *match_series(d, problem.nb, problem.na, tol), tol)
    misfit = numerator(d, a, len(d) - 1) - np.pad(b, (0, len(d) - len(b)))
    missed = np.flatnonzero(np.abs(misfit) > 10 * max(tol, len(d) * EPS) * norm(d) * norm(a))
    if missed.size:
        note(
            RankWarning,
            f"no ({problem.nb}, {problem.na}) function matches all {len(d)} terms of series; "
            f"the result matches the first {missed[0]}. Try other degrees",
        )
    form = Polynomials(b * growth[: len(b)] * problem.gain, a * growth[: len(a)])
    return finish("pade", problem, [form])
