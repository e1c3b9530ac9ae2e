"""How often the default search of `design` misses the lowest error known, on random problems."""

from functools import partial

import numpy as np
from scipy import signal

import lsiir_core
from lsiir_core.teaching import table

from .problems import bands, modes, with_noise
from .report import marked


def selective(rng):
    """Two to four bands, alternately passed and stopped."""
    count, na = rng.integers(2, 5), int(rng.integers(4, 15))
    edges = np.r_[0, (np.arange(1, count) + rng.uniform(-0.25, 0.25, count - 1)) / count, 1]
    half, first, nb = rng.uniform(0.025, 0.05), rng.integers(2), na + int(rng.integers(9))
    lows, highs = np.r_[0, edges[1:-1] + half], np.r_[edges[1:-1] - half, 1]
    gains = (first + np.arange(count)) % 2
    w, D = bands(round(nb * rng.uniform(0.5, 1)), *zip(lows, highs, gains))
    weight = np.where(D == 0, rng.choice([1, 5]), 1)
    return (w, D, nb, na), {"weight": weight, "max_radius": rng.uniform(0.9, 0.99)}


def calculus(rng):
    """A derivative or an integral of fractional order, with a delay, to a relative error."""
    w, n = np.geomspace(10 ** rng.uniform(-2.5, -1), rng.uniform(2, 3), 300), rng.integers(3, 10)
    D = (1j * w) ** rng.uniform(-1, 1) * np.exp(-1j * w * rng.uniform(0.5, 3))
    return (w, D, n, n), {"weight": 1 / abs(D), "max_radius": 0.999}


def equaliser(rng):
    """The delayed inverse of a channel with echoes."""
    w, n = np.linspace(0, rng.uniform(2.3, np.pi), 300), int(rng.integers(4, 13))
    channel = signal.freqz(np.r_[1, 0.25 * rng.normal(size=12) * 0.85 ** np.arange(12)], 1, w)[1]
    D = np.exp(-1j * w * rng.uniform(1, n)) / channel
    return (w, D, n + int(rng.integers(6)), n), {"max_radius": 0.98}


def resonant(rng, analog=False):
    """Resonances in noise, with up to three sections too few or one too many."""
    w, count = np.linspace(0.02, 3.1, rng.choice([200, 500])), int(rng.integers(4, 11))
    centres, widths = rng.uniform(0.15, 3, count), 10 ** rng.uniform(-2, -1.1, count)
    each = [modes(w, np.array([at]), width, analog) for at, width in zip(centres, widths)]
    D = with_noise(rng.normal(size=count) @ each, 10 ** rng.uniform(-2, -0.7), rng.integers(99))
    n = 2 * (count + int(rng.integers(-3, 2)))
    return (w, D, n, n), {"analog": analog}


def decaying(rng):
    """The spectrum of a burst of coloured noise."""
    h = rng.normal(size=100) * np.exp(-np.arange(100) / rng.uniform(6, 20))
    w, D = signal.freqz(h, [1, rng.uniform(-0.8, 0.3)], 256)
    return (w, D, n := int(rng.integers(6, 21)), n), {"max_radius": 0.995}


def all_pole(rng, analog):
    (w, D, _, n), options = resonant(rng, analog)
    return (w, D, 0, int(rng.integers(4, min(n, 12) + 4))), options


def excess(problem, restarts):
    """The default's error over the least of a long search and of 15 descents from elsewhere."""
    data, options = problem
    design = partial(lsiir_core.design, *data, **options, restrain=False, progress=False)
    analog, na, rng = options.get("analog", False), data[3], np.random.default_rng(0)
    iterates = lsiir_core.sanathanan_koerner(*data, analog=analog, maxiter=4).history
    starts = [tuple(iterate) for iterate in iterates]
    for _ in range(10):
        s = 3j * rng.random(na // 2) - 10 ** rng.uniform(-2, 0, na // 2)
        poles = np.r_[s, s.conj(), -rng.random(na % 2)]
        starts.append(([1], np.poly(poles if analog else np.exp(poles)).real))
    errors = [design().error, design(restarts=restarts).error]
    errors += [design(initial=start, maxiter=100, tol=1e-5).error for start in starts]
    return errors[0] / (min(errors) + 1e-9)


GENERAL = {
    "Lowpass, highpass and multiband": selective,
    "Fractional derivatives and integrals": calculus,
    "Equalisers": equaliser,
    "Resonances, digital": resonant,
    "Resonances, analog": partial(resonant, analog=True),
    "Decaying noise": decaying,
}
ALL_POLE = {
    "All-pole, digital": partial(all_pole, analog=False),
    "All-pole, analog": partial(all_pole, analog=True),
}


def run(only):
    rows, met = [], True
    for kinds, count, restarts, allowed in (GENERAL, 44, 64, 2), (ALL_POLE, 24, 600, 0):
        found = {
            name: [excess(make(np.random.default_rng([1, n])), restarts) for n in range(count)]
            for name, make in kinds.items()
            if only in name
        }
        misses = {name: sum(ratio > 1.01 for ratio in found[name]) for name in found}
        holds = sum(misses.values()) <= allowed
        met &= holds
        for name, ratios in found.items():
            missed = marked(str(misses[name]), holds or not misses[name])
            rows.append([name, count, missed, f"{max(max(ratios) - 1, 0):.1%}"])
    return str(table(["Kind", "Problems", "Misses", "Worst excess"], rows)), met
