import os
import signal
import traceback

import numpy as np
import pytest

import rwmsim
from rwmsim._messages import Progress

WIDTHS = np.array([1.0, 10.0])
GAUSSIAN = {"target": "gaussian", "dim": 3, "scale": 1.4, "points": 20_000}


def step_of_many(rng, scale):
    def step(x):
        y = x + scale * rng.standard_normal(x.shape)
        accept = np.log(rng.random(len(x))) < ((x**2).sum(axis=-1) - (y**2).sum(axis=-1)) / 2
        return np.where(accept[:, None], y, x)
    return step


def step_of_one(rng, scale):
    def step(x):
        y = x + scale * rng.standard_normal(3)
        return y if np.log(rng.random()) < (np.sum(x**2) - np.sum(y**2)) / 2 else x
    return step


@pytest.fixture
def draws(rng):
    return rng.standard_normal((4000, 2)) * WIDTHS


def assert_no_process_is_left():
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)


def test_a_density_of_one_point_or_of_many_gives_the_same_advice(draws):
    one = rwmsim.tune(draws, lambda x: -np.sum((x / WIDTHS)**2) / 2, evaluations=20_000)
    many = rwmsim.tune(draws, lambda x: -np.sum((x / WIDTHS)**2, axis=1) / 2, evaluations=20_000)
    assert one == many
    assert one["basis"] == "measured"
    low, high = one["scale_range"]
    assert low < rwmsim.optimum(target="gaussian", dim=2)["cells"][0]["scale"] < high


def test_a_density_of_one_number_is_not_taken_for_one_of_many(rng):
    data = np.array([-1.0, 0.0, 1.0])
    advice = rwmsim.tune(rng.normal(size=4000) / 2, lambda x: -x**2 / 2 - np.sum((data - x)**2) / 2, evaluations=20_000)
    assert advice["outcome"] == "advised"


@pytest.mark.parametrize("make_step", [step_of_many, step_of_one])
def test_a_right_step_passes_and_a_wrong_one_fails(rng, make_step):
    rwmsim.audit(sampler=make_step(rng, 1.4), **GAUSSIAN).check()
    with pytest.raises(AssertionError, match="the verdict is fail"):
        rwmsim.audit(sampler=make_step(rng, 1.4**2), **GAUSSIAN).check()


@pytest.mark.parametrize("make_step", [step_of_many, step_of_one])
def test_every_step_of_a_path_is_tested(rng, make_step):
    def path(second_scale):
        def two_steps(x):
            first = make_step(rng, 1.4)(x)
            return np.stack([first, make_step(rng, second_scale)(first)], axis=-2)
        return two_steps

    rwmsim.audit(sampler=path(1.4), **GAUSSIAN).check()
    assert rwmsim.audit(sampler=path(2), **GAUSSIAN)["verdict"] == "fail"


def test_a_step_that_runs_either_way_is_called_as_it_was_meant(rng):
    def log_density(x):
        return -np.sum(x**2) / 2

    def gibbs(x):
        for i in range(3):
            x[i] = rng.normal()
        return x

    def by_coordinates(x):
        for i in range(len(x)):
            y = x.copy()
            y[i] += rng.normal()
            x = y if np.log(rng.random()) < log_density(y) - log_density(x) else x
        return x

    def masked(x):
        y = x + rng.normal(size=x.shape)
        accept = np.log(rng.random(len(x))) < np.sum(x**2 - y**2, axis=-1) / 2
        x[accept] = y[accept]
        return x

    for step in gibbs, by_coordinates, masked:
        rwmsim.audit(sampler=step, target="gaussian", dim=3, any_sampler=True, points=20_000).check()


def slip_on_one(x):
    a, b = x
    raise ValueError("mine")


def slip_on_many(x):
    x[:, 0]
    raise ValueError("mine")


@pytest.mark.parametrize("logpdf", [slip_on_one, slip_on_many])
def test_a_users_error_comes_back_with_its_traceback(draws, logpdf):
    with pytest.raises(ValueError, match="^mine$") as caught:
        rwmsim.tune(draws, logpdf)
    assert traceback.extract_tb(caught.tb)[-1].name == logpdf.__name__
    assert_no_process_is_left()


@pytest.mark.parametrize("step, message", [
    (lambda x: x[:, :2], "shape"), (lambda x: None, "None"), (lambda x: (x, True), "only the new state"),
    (lambda x: x * np.nan, "NaN"), (3, "not a function"),
])
def test_a_wrong_answer_is_blamed_on_the_function(step, message):
    with pytest.raises(rwmsim.Error, match=f"^sampler: .*{message}"):
        rwmsim.audit(sampler=step, **GAUSSIAN)


def test_long_work_shows_progress_and_an_interrupt_ends_it(capsys, monkeypatch):
    def show_and_interrupt(*arguments):
        show(*arguments)
        signal.raise_signal(signal.SIGINT)

    show = Progress.show
    monkeypatch.setattr(Progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(Progress, "show", show_and_interrupt)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background starts with none
    with pytest.raises(KeyboardInterrupt):
        rwmsim.run(target="gaussian", dim=100, scale=0.2, chains=1e6, steps=1e6, workers=1)
    assert " s" in capsys.readouterr().err
    assert_no_process_is_left()
