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
    assert '`procchain.load("mists-arms").equip("iron-belly-wok").solve()`' in str(refusal.value)
    assert "iron-belly-wok" in [item["name"] for item in procchain.items(["mists", "on-use"])]


def test_levels_margins_and_a_held_gap_pass_to_the_engine():
    hit = procchain.Proc("hit", roll=procchain.Rppm(3, procchain.Off, hold_pull_gap=True))
    wearer = procchain.build(tick=1, stats={"damage": 100}, procs=[hit], margin="10%")
    assert wearer.gaps("hit")["first"]["distribution"][:2] == pytest.approx([0.5, 0.25])
    band = procchain.Item(name="Band", params={"size": 4}, level="size", versions=[2, 8], adds={"damage": "size"})
    rows = wearer.rank(band, levels="all")["rows"]
    assert [row["levels"] for row in rows] == [[8], [2]]
    assert [row["margin"] for row in rows] == pytest.approx([0.8, 0.2])
    assert [row["items"] for row in wearer.rank(band, levels=[2])["rows"]] == [["Band@2"]]


def test_two_versions_of_a_loaded_item_are_told_apart():
    versions = [procchain.load_item(f"thoks-tail-tip@{level}") for level in (540, 561)]
    assert (versions[1].level, versions[1].versions[0]) == (561, 528)
    rows = procchain.load("mists-arms").rank(*versions, length=60)["rows"]
    assert [row["items"] for row in rows] == [["Thok's Tail Tip@561"], ["Thok's Tail Tip@540"]]


def test_a_pawn_string_sets_the_weights_or_says_why_not():
    arms = procchain.load("mists-arms")
    with pytest.warns(procchain.ProcchainWarning, match="HasteRating"):
        assert arms.fight(10, weights="Strength=4, CritRating=1")["params"]["crit_weight"] == pytest.approx(4.672 / 4)
    with pytest.raises(procchain.InvalidError, match="cannot be read"):
        arms.with_weights("Strength")
