from types import SimpleNamespace

import numpy as np
import pandas
import pytest
import xarray

import rwmsim

CHAINS = np.random.default_rng(2).normal(size=(4, 500, 2)) * [1, 10]
FLAT = CHAINS.reshape(-1, 2)
FRAME = pandas.DataFrame(FLAT, columns=['a, "b" c', "σ"])
POSTERIOR = xarray.Dataset({"beta": (("chain", "draw", "k"), CHAINS)})


@pytest.mark.parametrize("draws", [
    FLAT, FLAT.tolist(), np.asfortranarray(FLAT), FLAT.astype(np.float32), CHAINS, list(CHAINS),
    FRAME, FRAME.astype(np.float32), FRAME.to_records(index=False), FRAME.to_dict("records"),
    [FRAME[:1000], FRAME[1000:]],
    {"a": FLAT[:, 0], "b": FLAT[:, 1]}, {"a": CHAINS[..., 0], "b": CHAINS[..., 1]},
    POSTERIOR, POSTERIOR["beta"], POSTERIOR.stack(sample=["chain", "draw"]),
    POSTERIOR.to_dataframe().unstack("k")["beta"],
    SimpleNamespace(posterior=POSTERIOR.transpose()),  # as ArviZ's InferenceData holds it
])
def test_draws_in_any_form_have_their_own_deviations(draws):
    deviations = [coordinate["sd"] for coordinate in rwmsim.tune(draws)["coordinates"]]
    assert deviations == pytest.approx(FLAT.std(axis=0, ddof=1), rel=1e-3)


def test_names_are_kept_and_can_be_chosen(tmp_path):
    assert rwmsim.tune(FRAME)["names"] == list(FRAME.columns)
    assert rwmsim.tune(FRAME, columns=["σ"])["names"] == ["σ"]
    FRAME.to_csv(tmp_path / "draws.csv")
    assert rwmsim.tune(tmp_path / "draws.csv")["names"] == list(FRAME.columns)


def test_poor_draws_give_a_warning():
    with pytest.warns(UserWarning, match="no covariance"):
        assert "jump_cov" not in rwmsim.tune(FLAT.cumsum(axis=0))


@pytest.mark.parametrize("draws", [None, 3, [[1, 2], [3]], FLAT * 1j, np.where(FLAT > 2, np.nan, FLAT)])
def test_bad_draws_are_named_without_their_temporary_file(draws):
    with pytest.raises(rwmsim.Error, match="^draws"):
        rwmsim.tune(draws)


@pytest.mark.parametrize("table", [np.array, np.ndarray.tolist, pandas.DataFrame, lambda rows: {"a": rows[:, 0]},
                                   lambda rows: rows[:, 0], lambda rows: rows > 1,
                                   lambda rows: [{"a": row[0], "b": row[1:]} for row in rows]])
def test_before_and_after_take_any_table(rng, table):
    before, after = rng.normal(size=(2, 5000, 2))
    rwmsim.audit(before=table(before), after=table(after)).check()
    assert rwmsim.audit(before=table(before), after=table(after + 0.3))["verdict"] == "fail"
