import pickle

import pytest

import procchain

WEARER = '(tick: 1, stats: {"damage": 100}, procs: [(name: "hit", roll: Chance(1))], items: [%s])'
RING = 'Item(name: "Ring", params: {"size": 2}, adds: {"damage": "size"})'
BUTTON = """Item(name: "Button", adds: {"damage": "30 * surge"}, buffs: [(name: "surge", duration: 10)],
    procs: [(name: "use", roll: Chance(1), cooldown: 60, on_proc: [Apply("surge")])])"""


def damage(model):
    return model.solve()["stats"]["damage"]


def test_a_model_keeps_its_items_whatever_becomes_of_their_files(tmp_path):
    (tmp_path / "ring.ron").write_text(RING)
    (tmp_path / "wearer.ron").write_text(WEARER % '(from: "ring.ron")')
    model = procchain.load(tmp_path / "wearer.ron", size=3).equip(f"left={tmp_path / 'ring.ron'}")
    (tmp_path / "ring.ron").unlink()
    assert damage(model) == 105
    assert damage(pickle.loads(pickle.dumps(model)).with_params(left_size=10)) == 113


def test_text_reads_no_file(tmp_path, monkeypatch):
    (tmp_path / "ring.ron").write_text(RING)
    monkeypatch.chdir(tmp_path)
    with pytest.raises(procchain.InvalidError, match="has no file of its own"):
        procchain.parse(WEARER % '(from: "ring.ron")')


def test_a_ranking_takes_items_and_a_range_of_lengths():
    wearer = procchain.parse(WEARER % "")
    ranked = wearer.rank(procchain.parse_item(RING), procchain.parse_item(BUTTON), length="20..44")
    assert [row["items"] for row in ranked["rows"]] == [["Button"], ["Ring"]]
    assert ranked["rows"][0]["worth"] == pytest.approx(sum(300 / length for length in range(20, 45)) / 25)


def test_an_item_alone_gets_a_call_that_works():
    with pytest.raises(procchain.InvalidError, match="needs a wearer") as refusal:
        procchain.load("iron-belly-wok")
    assert '`procchain.load("mists-strength").equip("iron-belly-wok").solve()`' in str(refusal.value)
    assert "iron-belly-wok" in [item["name"] for item in procchain.items(["mists", "on-use"])]
