"""The opening of a search: which starts a problem gets, and how many it can afford."""

from dataclasses import replace

import numpy as np

from ..checks import Array
from ..forms import Form
from ..problem import FrequencyProblem
from .descent import Path
from .limits import Limits
from .magnitude import trial_targets
from .norms import in_norm
from .projection import Projection
from .search import Search
from .starts import balanced, early_iterates, first_guess

WORK = 300_000_000  # the default search affords this many restarts, over samples * unknowns**2


def global_minimum(problem: FrequencyProblem, limits: Limits, search: Search) -> Path:
    """Search at ``p = 2``. On a very fine grid, most of the search uses only every n-th sample."""
    base = limits.projection(problem)
    model = in_norm(base, 2, problem.magnitude)
    starts = []
    n = len(problem.w) // max(2048, 40 * (problem.nb + problem.na))
    if n >= 4 and problem.D[::n].any():
        thin = replace(problem, w=problem.w[::n], D=problem.D[::n], W=problem.W[::n])
        cheaper = replace(search, budget=affordable(thin)) if search.budget is not None else search
        rough = global_minimum(thin, limits, cheaper).end
        form = limits.projection(thin).form(rough, problem.gain)
        starts.append(taken_over(problem, base, form))
        search = replace(search, restarts=search.restarts // 5)
    targets = list(trial_targets(problem)) if problem.magnitude else [base.target]
    middle = targets[len(targets) // 2]
    for target in [middle] if search.costly else targets:
        starts.append((first_guess(base.aimed_at(target)), target))
    if problem.na:
        starts.append((balanced(base.aimed_at(middle)), middle))
    if 2 * problem.nb < problem.na and not problem.magnitude:  # the valleys are many
        if search.budget is not None and search.budget > 200 and problem.na > 3:
            search = replace(search, restarts=3 * search.restarts, budget=None)
        number = search.restarts if search.budget is None else min(search.restarts, search.budget)
        starts += [(k, middle) for k in early_iterates(base, number)]
    return search.explore(model, search.best_of(model, starts))


def affordable(problem: FrequencyProblem) -> int:
    """How many restarts the default search can afford. A step in magnitude costs about treble."""
    work = len(problem.w) * (problem.nb + problem.na + 1) ** 2
    return WORK // (3 * work if problem.magnitude else work)


def taken_over(problem: FrequencyProblem, base: Projection, form: Form) -> tuple[Array, Array]:
    """The poles of a filter, made up to `na` and moved into the box, and its output."""
    sections = base.sections
    poles = np.r_[form.poles, np.full(problem.na - len(form.poles), sections.idle)]
    output = problem.W * form.response(problem.w) / problem.gain
    usable = np.isfinite(output).all() and output.any()
    return sections.parameters(sections.to_disc(poles + 0j)), output if usable else base.target
