import pickle

import numpy as np
import pytest
from scipy import linalg, optimize, signal

from lsiir_core import design, levy
from lsiir_core.data.datasets import kemar, ring_slot

pytestmark = pytest.mark.filterwarnings("ignore::lsiir_core.GapWarning")


def modes(seed, count, samples):
    """Sharp resonances in noise, with the noise alone."""
    rng = np.random.default_rng(seed)
    w = np.linspace(0, np.pi, samples)
    x = np.exp(-1j * w)[:, None]
    poles = rng.uniform(0.95, 0.995, count) * np.exp(1j * rng.uniform(0.1, 3, count))
    residues = (1 - abs(poles)) * np.exp(2j * np.pi * rng.random(count))
    clean = (residues / (1 - poles * x) + residues.conj() / (1 - poles.conj() * x)).sum(axis=1)
    noise = 0.05 * rng.normal(size=(samples, 2)) @ [1, 1j]
    return w, clean + noise, noise


@pytest.mark.parametrize(("seed", "count", "samples"), [(0, 7, 600), (1, 7, 600), (2, 3, 10_000)])
def test_noisy_modes_are_fitted_at_least_as_well_as_by_the_true_system(seed, count, samples):
    w, D, noise = modes(seed, count, samples)
    assert design(w, D, 2 * count, 2 * count).error <= np.linalg.norm(noise) / np.linalg.norm(D)


@pytest.mark.filterwarnings("ignore::lsiir_core.PoorFitWarning")
def test_one_section_finds_the_global_minimum_of_a_grid_search():
    w, D, _ = modes(3, 5, 200)
    x = np.exp(-1j * w)

    def error(pole):
        A = 1 - 2 * pole[0] * np.cos(pole[1]) * x + pole[0] ** 2 * x**2
        rows = np.vander(x, 3) / A[:, None]
        residual = np.linalg.lstsq(np.r_[rows.real, rows.imag], np.r_[D.real, D.imag], rcond=None)
        return np.sqrt(residual[1][0]) / np.linalg.norm(D)

    best = error(optimize.brute(error, [(0.9, 0.995), (0, np.pi)], Ns=50, finish=None))
    assert design(w, D, 2, 2).error <= best


def test_matlabs_unstable_example_is_fitted_better_than_in_its_manual():
    w, D = signal.freqz([1, 2, 3, 2, 3], [1, 2, 3, 2, 1, 4], 64)
    b = [0.2427, 0.2788, 0.0069, 0.0971, 0.1980]
    a = [1, -0.8944, 0.6954, 0.9997, -0.8933, 0.6949]
    manual = np.linalg.norm(signal.freqz(b, a, w)[1] - D) / np.linalg.norm(D)
    assert design(w, D, 4, 5, max_radius=0.9999).error < 0.18491 < manual


@pytest.mark.parametrize(("order", "vector_fitting"), [(4, 0.036147), (6, 0.034236)])
def test_ring_slot_is_fitted_better_than_by_scikit_rf(order, vector_fitting):
    freq, S11 = ring_slot()
    fit = design(2 * np.pi * freq, S11, order, order, analog=True)
    assert fit.stable and fit.error < vector_fitting


def test_restarts_escape_a_local_minimum_of_a_measured_response():
    D = np.fft.rfft(kemar()[0][30:, 0], 1024)
    w = np.linspace(0, np.pi, len(D))
    first, best = (design(w, D, 20, 20, max_radius=0.995, restarts=n).error for n in (0, None))
    assert best < 1.02 * 0.068169 < first


@pytest.mark.filterwarnings("ignore::lsiir_core.FitWarning")
def test_degrees_near_the_number_of_samples_still_give_a_true_fit():
    w = np.pi * np.r_[np.linspace(0, 0.2, 20), np.linspace(0.4, 1, 60)]
    D = np.exp(-5j * w) * (w < 1)
    fit = design(w, D, 60, 60, restarts=0, maxiter=100)
    assert np.abs(signal.sosfreqz(fit.sos, w)[1] - D).max() < 1e-2


def test_the_lp_search_does_better_than_following_the_least_squares_minimum():
    w = np.pi * np.geomspace(0.001, 0.8, 400)
    D = (1j * w) ** -0.5 * np.exp(-1j * w)
    options = {"weight": 1 / abs(D), "max_radius": 0.9999}
    followed = design(w, D, 6, 6, p=64, initial=design(w, D, 6, 6, **options), **options)
    searched = design(w, D, 6, 6, p=64, **options)
    peaks = [np.abs(fit.response(w) / D - 1).max() for fit in (followed, searched)]
    assert peaks[1] < 0.8 * peaks[0]


@pytest.mark.parametrize("start", [[0.5, 0.6, 0.1, 0], [0.8, 0.4, 0.2, -0.5], [0.7, 0.3, 0, -0.3]])
@pytest.mark.parametrize("p", [2, 4])
def test_a_double_real_pole_is_no_trap(start, p):
    w, D = signal.freqz(1, np.poly([0.3 + 0.4j, 0.3 - 0.4j, 0.9, -0.8]), 64)
    assert design(w, D, 0, 4, p=p, initial=([1], np.poly(start))).error < 1e-9


@pytest.mark.parametrize("start", [[-0.1, -0.5, -2, -20], [-0.3, -1, -3]])
def test_nor_is_it_in_an_analog_filter(start):
    poles = [-1 + 1j, -1 - 1j, -0.1, -20][: len(start)]
    w, D = signal.freqs_zpk([], poles, 1, np.geomspace(0.01, 100, 64))
    options = {"analog": True, "weight": 1 / abs(D), "initial": ([1], np.poly(start))}
    assert design(w, D, 0, len(start), **options).error < 1e-9


def test_seventy_poles_in_one_band_do_better_than_balanced_truncation():
    noise = np.random.default_rng(0).normal(size=512) * np.exp(-np.arange(512) / 120)
    h = signal.sosfilt(signal.butter(2, [0.005, 0.25], "band", output="sos"), noise)
    w, D = np.linspace(0, np.pi, 513), np.fft.rfft(h, 1024)
    U = np.linalg.svd(linalg.hankel(h[1:]), hermitian=True)[0][:, :70]
    system = U[:-1].T @ U[1:], U.T @ h[1:, None], U[:1], h[0], 1
    truncated = np.fft.rfft(signal.dimpulse(system, n=4096)[1][0][:, 0])[::4]
    fit = design(w, D, 70, 70, restarts=0, tol=1e-2, restrain=False)
    assert np.linalg.norm(signal.sosfreqz(fit.sos, w)[1] - D) < np.linalg.norm(truncated - D)


@pytest.mark.filterwarnings("ignore::lsiir_core.FitWarning")
@pytest.mark.parametrize("seed", range(3))
def test_an_all_pole_fit_is_as_good_as_the_descent_from_levys(seed):
    rng, w = np.random.default_rng(seed), np.linspace(0.1, 10, 150)
    s, centres = 1j * w[:, None], rng.uniform(1, 9, 5)
    D = (centres**2 / (s**2 + 0.06 * centres * s + centres**2)) @ rng.normal(size=5)
    options = {"analog": True, "restrain": False}
    rival = design(w, D, 0, 11, initial=levy(w, D, 0, 11, analog=True), **options)
    assert design(w, D, 0, 11, **options).error < 1.01 * rival.error


def test_the_history_survives_pickling_and_its_errors_are_true():
    w, D, _ = modes(0, 3, 100)
    history = pickle.loads(pickle.dumps(design(w, D, 4, 4))).history
    assert len(history) > 1
    for step in history:
        miss = signal.sosfreqz(step.sos, w)[1] - D
        assert step.error == pytest.approx(np.linalg.norm(miss) / np.linalg.norm(D))


@pytest.mark.filterwarnings("ignore::lsiir_core.FitWarning")
@pytest.mark.parametrize("seed", range(3))
def test_an_analog_all_pole_fit_does_as_well_as_with_poles_to_spare_sent_away(seed):
    """A filter of order 4 is the limit of ones of order 9, so the higher order cannot lose."""
    rng, w = np.random.default_rng(seed), np.linspace(0.1, 10, 100)
    s, centres = 1j * w[:, None], rng.uniform(0.5, 9, 6)
    D = (centres**2 / (s**2 + 0.04 * centres * s + centres**2)) @ rng.normal(size=6)
    low, high = (design(w, D, 0, na, analog=True, restrain=False).error for na in (4, 9))
    assert high < 1.001 * low


def test_a_differentiator_finds_the_double_pole_at_the_top_frequency():
    w = np.linspace(0, np.pi, 200)
    D = 1j * w * np.exp(-2.5j * w)
    start = [1], np.poly([-0.9999, -0.9999, -0.8, -0.2, 0.1j, -0.1j])
    rival, fit = (design(w, D, 6, 6, restrain=False, initial=each) for each in (start, None))
    assert fit.error < 1.001 * rival.error
