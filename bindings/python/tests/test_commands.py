import json
import math
import pickle
import subprocess

import numpy as np
import pytest

import rwmsim


def test_a_result_is_the_commands_json_and_prints_as_its_table():
    result = rwmsim.run(target="gaussian", dim=10, scale=[0.5, 1], precision=0.01)
    command = "simulate run --target gaussian --dim 10 --scale 0.5,1 --precision 0.01".split()
    assert result == json.loads(subprocess.check_output([*command, "--format=json"]))
    assert f"{result}\n" == subprocess.check_output(command, encoding="utf-8")
    assert list(result.to_frame()["ear_estimate"]) == [cell["ear"]["estimate"] for cell in result["cells"]]
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    result.check()


@pytest.mark.parametrize("scale", [2, 2.0, "2", [2], np.array([2]), np.float32(2), np.array(2.0), range(2, 3)])
def test_a_number_may_have_any_type(scale):
    (cell,) = rwmsim.exact(target="gaussian", dim=1.0, scale=scale)["cells"]
    assert cell["ear"]["exact"] == pytest.approx(2 / math.pi * math.atan(2 / 2))


def test_laws_keep_their_commas_and_a_matrix_is_an_array():
    laws = ["gaussian", "custom:logpdf=-pow(r,4)"]
    assert len(rwmsim.optimum(target=laws, dim=[1, 2])["cells"]) == 4
    (cell,) = rwmsim.exact(target="gaussian", cov=[[4, 0], [0, 9]], scale=1)["cells"]
    assert cell["axes"] in ("2,3", "3,2")


def test_the_limit_is_the_rule_of_thumb():
    assert "0.2338" in str(rwmsim.limit(target="gaussian"))


@pytest.mark.parametrize("flags, message", [
    ({"scale": -1}, "^scale: "),
    ({"proposal_cov": "missing"}, "^proposal_cov: "),
    ({"scael": 1}, "unknown argument `scael`.*`scale`"),
    ({"scale": []}, "^scale: the list is empty"),
    ({"scale": np.geomspace(1, 2, 10_000)}, "^scale: it is too long"),
    ({"scale": 1j}, "^scale: 1j is not"),
    ({"cov": [[1, 2], [3]]}, "^cov: its rows differ"),
    ({"format": "csv"}, "^format: "),
])
def test_bad_input_is_blamed_on_its_argument(flags, message):
    with pytest.raises(rwmsim.Error, match=message):
        rwmsim.exact(target="gaussian", dim=2, **flags)


def test_no_shell_reads_a_users_text(tmp_path):
    plot = tmp_path / "$(echo a); 'b' \"c\" *.svg"
    result = rwmsim.exact(target="gaussian", dim=2, scale=[1, 2], plot=plot)
    assert list(tmp_path.iterdir()) == [plot]
    assert result.plot().content == plot.read_bytes()


def test_a_notebook_gets_the_table_as_text_and_the_plot():
    page = rwmsim.exact(target="custom:logpdf=-r*(0<r)", dim=2, scale=[1, 2], plot=True)._repr_html_()
    assert "(0&lt;r)" in page
    assert "data:image/svg+xml" in page


def test_only_a_pass_passes():
    with pytest.raises(AssertionError, match="no verdict"):
        rwmsim.optimum(target="gaussian", dim=1).check()
    with pytest.raises(AssertionError, match="the verdict is estimated"):
        rwmsim.run(target="funnel", dim=2, scale=1, chains=256).check()


def test_arguments_are_listed_by_their_names_here(capsys):
    rwmsim.arguments("tune")
    listed = capsys.readouterr().out
    assert "save_cov" in listed and "for_" in listed and "--" not in listed
