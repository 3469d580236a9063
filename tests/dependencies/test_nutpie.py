"""nutpie as a bare transition: from our point, at our step and mass matrix, with nothing adapted."""

import _thread
import signal
from itertools import count, pairwise

import numpy as np

from tests.dependencies.leaning import leans_on

OURS = "bayes/samplers/nuts_transition.py"
PRECISION = np.linalg.inv([[1.0, 1.8], [1.8, 4.0]])
ROOT, START = np.array([[1.0, 0.0], [0.4, 1.1]]), np.array([0.3, -2.0])


def normal(x):
    return -0.5 * x @ PRECISION @ x, -PRECISION @ x


def draw(density=normal, step=0.2, draws=10, seed=0):
    from pymc_dsge.bayes.samplers.nuts_transition import Point, transitions

    return transitions(density, Point(START, *normal(START)), ROOT, step, draws, np.random.default_rng(seed))


@leans_on("nutpie", "from_pyfunc or the raw trace", OURS)
def test_the_trace_has_a_row_for_each_draw_with_its_own_statistics():
    block = draw()
    assert len(block) == 10 and len({point.lp for point, _ in block}) > 5
    for point, found in block:
        assert found["lp"] == point.lp == normal(point.x)[0]
        assert 0.5 < found["acceptance_rate"] <= 1
        assert 2 ** found["tree_depth"] - 1 <= found["n_steps"] < 2 ** (found["tree_depth"] + 1)


@leans_on("nutpie", "The seed of a from_pyfunc model", OURS)
def test_the_seed_alone_decides_the_draws():
    first, again, other = ([point.lp for point, _ in draw(seed=seed)] for seed in (1, 1, 2))
    assert first == again != other


@leans_on("nutpie", "The energy in the raw trace", OURS)
def test_the_energy_is_the_hamiltonian():
    kinetic = np.array([found["energy"] + point.lp for point, found in draw(draws=200)])
    assert (kinetic > 0).all() and 0.7 < kinetic.mean() < 1.4


@leans_on("nutpie", "A number as step_size_adapt_method", OURS)
def test_the_step_is_the_one_given_but_for_a_jitter_of_a_tenth():
    np.testing.assert_allclose([found["step_size"] for _, found in draw(step=0.123)], 0.123, rtol=0.1)


@leans_on("nutpie", "The first point, the first mass matrix or mass_matrix_inv", OURS, "bayes/ops/compat.py")
def test_every_leapfrog_has_our_step_and_mass_matrix_whatever_is_reported():
    """Between a trajectory's two ends, x(k+1) - 2 x(k) + x(k-1) = step^2 root root' gradient(k)."""
    for draws in (2, 10):
        seen = []
        block = draw(lambda x, seen=seen: seen.append(x) or normal(x), step=0.3, draws=draws)
        ends = np.cumsum([0, *(found["n_steps"] for _, found in block)])
        assert len(seen) == ends[-1] > 2 * draws
        for origin, (first, last) in zip([START, *(point.x for point, _ in block)], pairwise(ends), strict=False):
            points = np.array([origin, *seen[first:last]])
            assert sum(lies_between_two(x, points, 0.3) for x in points) == len(points) - 2


def lies_between_two(x, points, step):
    ratios = (points[:, None] + points - 2 * x) / (step**2 * ROOT @ ROOT.T @ normal(x)[1])
    first, second = ratios.T
    return (np.isclose(first, second, rtol=1e-7) & (first >= 0.9**2) & (first <= 1.1**2)).any()


@leans_on("nutpie", "divergence_end in the raw trace", OURS)
def test_a_wall_is_told_from_a_step_that_is_too_long():
    def verdicts(block):
        return {(found["diverging"], found["at_boundary"]) for _, found in block} - {(False, False)}

    assert verdicts(draw(lambda x: normal(x) if x[0] > 0.29 else (-np.inf, 0 * x))) == {(True, True)}
    assert verdicts(draw(step=100.0)) == {(True, False)}


@leans_on("nutpie", "The short trace after Ctrl-C", OURS)
def test_an_interruption_is_not_taken_for_a_finished_block():
    calls = count()

    def interrupting(x):
        if next(calls) == 200:
            _thread.interrupt_main()
        return normal(x)

    # A job that a shell started in the background ignores the signal.
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        draw(interrupting, draws=100_000)
    except KeyboardInterrupt:
        return
    finally:
        signal.signal(signal.SIGINT, usual)
    raise AssertionError("the interruption was lost")
