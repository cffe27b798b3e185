import pytest

from igsopt.files.number_lists import parse_numbers


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "points"),
    [
        ("0:5:12", [0, 5, 10]),
        ("-20:10:0", [-20, -10, 0]),
        ("-15:10:5", [-15, -5, 5]),
        ("5:1:5", [5]),
    ],
)
def test_a_range_includes_its_end(text, points):
    assert parse_numbers(text) == points


@pytest.mark.parametrize(
    ("text", "points", "meant"), [("0:40:5", [0], "0:5:40"), ("-20:20:5", [-20, 0], "-20:5:20")]
)
def test_numpys_order_gets_a_warning(text, points, meant):
    with pytest.warns(UserWarning, match=f"did you mean {meant}"):
        assert parse_numbers(text) == points


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0:0:40", "step of 0$"),
        ("40:-10:0", "negative step.*write 0:10:40"),
        ("10:40:5", "below its start.*did you mean 10:5:40"),
        ("0:0.001:40", "more than 1000 points"),
    ],
)
def test_each_fault_has_its_own_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_numbers(text)
