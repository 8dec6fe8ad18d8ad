"""Chains and sheets of params, from files and from pandas."""

import pickle
from pathlib import Path

import pandas as pd
import pytest

import procchain

CASES = Path(__file__).parents[3] / "tests/cases/tables"
WEATHER = {"dry": 9 / 16, "fog": 3 / 16, "wet": 1 / 4}


def shuffled():
    return pd.read_csv(CASES / "named.csv", index_col=0)[["wet", "dry", "fog"]]


@pytest.mark.parametrize(
    "table",
    [
        shuffled(),
        pd.read_csv(CASES / "named.csv"),
        pd.read_csv(CASES / "moves-with-a-header.csv"),
        CASES / "workbook.xlsx",
    ],
)
def test_a_chain_keeps_its_names(table):
    chain = pickle.loads(pickle.dumps(procchain.load_chain(table)))
    assert chain.solve().to_pandas()["share"].to_dict() == pytest.approx(WEATHER)
    assert chain.after(1, start="FOG").to_pandas()["chance"].to_dict() == {"dry": 0.5, "fog": 0, "wet": 0.5}
    # From dry it is 1 + 0.7·d + 0.2·f, and from fog 1 + 0.5·d.
    assert list(chain.until("wet", start="all").to_pandas()["steps"]) == pytest.approx([6, 4, 0])
    assert "dry → fog" in chain.report()


def test_a_crosstab_of_numbered_states_is_read_as_counts():
    now, then = pd.Series([1, 1, 1, 1, 5, 5], name="now"), pd.Series([1, 1, 1, 5, 1, 1], name="then")
    counts = pd.crosstab(now, then, margins=True)
    with pytest.warns(procchain.ProcchainWarning, match="All"):
        chain = procchain.load_chain(counts, counts=True)
    assert chain.solve(start=5).to_pandas()["share"].to_dict() == pytest.approx({"1": 0.8, "5": 0.2})
    with pytest.raises(procchain.InvalidError, match="counts=True"):
        procchain.load_chain(counts)


def test_the_functions_of_a_matrix_match_the_names_of_a_frame():
    assert list(procchain.long_run(shuffled())) == pytest.approx(list(WEATHER.values()))
    assert procchain.until(shuffled(), "wet", start="fog")["steps"]["mean"] == pytest.approx(4)
    assert procchain.until(shuffled(), 2, start="all")["from_each"][0]["steps"] == pytest.approx(6)
    assert list(procchain.after(shuffled(), 1, start="fog")) == [0.5, 0, 0.5]


@pytest.mark.filterwarnings("ignore:no param is set in row 3")
def test_a_frame_of_params_is_priced_and_balanced():
    items = pd.DataFrame({"P": [0.5, None], "Note": ["=1+1", "usual"]}, index=pd.Index(["a", "b"], name="Name"))
    priced = procchain.load("simple").sweep(rows=items, metric="buffs.buff.uptime").to_pandas()
    assert list(priced.columns) == ["Name", "Note", "p", "buffs.buff.uptime"]
    assert list(priced["Note"]) == ["=1+1", "usual"]
    assert list(priced["buffs.buff.uptime"]) == pytest.approx([1 - 0.5**5, 1 - 0.9**5])
    balanced = procchain.load("simple").fit({"p": (0, 1)}, {"buffs.buff.uptime": 1 - 0.8**5}, rows=items).to_pandas()
    assert list(balanced["p"]) == pytest.approx([0.2, 0.2])


def test_any_quantile():
    assert procchain.load("simple").until(proc="proc", quantiles=[0.95])["steps"]["quantiles"]["0.95"] == 29
