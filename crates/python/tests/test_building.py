"""Models that are made from Python objects."""

import dataclasses
import inspect
import pickle
import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import procchain as pc
from procchain._item import ItemFields

CRATES = Path(__file__).parents[2]


def fields_of(name):
    if name == "Model":
        return list(inspect.signature(pc.build).parameters)
    if name == "Item":
        return [field.rstrip("_") for field in ItemFields.__annotations__] + ["prefix"]
    part = pc.RefreshTimer if name == "Refresh" else getattr(pc, name)
    return [field.name for field in dataclasses.fields(part)]


def test_python_has_every_word_of_the_language():
    shapes = (CRATES / "model/src/syntax/shapes.rs").read_text(encoding="utf-8")
    read = re.findall(r"derive\(Deserialize\)\]\n.*\n.* (struct|enum) (\w+)<'a> \{\n([\s\S]*?)\n\}", shapes)
    assert {"Model", "Item", "Buff", "Roll", "Effect"} <= {name for _, name, _ in read}
    for kind, name, body in read:
        if kind == "struct":
            assert sorted(re.findall(r"pub (\w+):", body)) == sorted(fields_of(name))
            continue
        for variant, rest in re.findall(r"^    (\w+)(\(.*\)| \{[^}]*\})", body, re.MULTILINE):
            if rest.startswith("("):
                assert len(fields_of(variant)) == 1 + re.sub(r"<\(.*\)>", "", rest).count(",")
            else:
                assert re.findall(r"(\w+):", rest) == fields_of(variant)

    # The editor's completions, which other tests hold to the parser, list the bare words too.
    vocabulary = (CRATES / "questions/src/live/vocabulary.rs").read_text(encoding="utf-8").partition("const VALUES")[2]
    words = set(re.findall(r'\(r?#?"([A-Z]\w+)(?:\(.*?)?"#?, "', vocabulary))
    assert {"Pandemic", "Between", "Clock"} <= words <= set(pc.__all__)


def test_a_built_model_is_the_one_in_its_text():
    built = pc.build(
        name='A "quoted" \\ name\nwith \x07 and é',
        params={"p": np.float64(0.25), "third": Fraction(1, 3), "cap": np.int64(2)},
        tick=1.5,
        stats={"power": "3 * b"},
        buffs=[
            pc.Buff("b", duration=6, max_stacks="cap", refresh=pc.Keep, ramp=pc.Ramp(3, -1)),
            pc.Buff("c", max_stacks=2),
        ],
        procs=[
            pc.Proc("hit", pc.Chance("p"), on_proc=[pc.Weighted([("third", pc.Apply("b", 2)), (1, pc.All([]))])]),
            pc.Proc(
                "echo",
                roll=pc.Rppm(9, pc.Off),
                on_proc=(pc.If("b", pc.Gain("gold", pc.Between(1, 5)), pc.Apply("c")), pc.OneOf([pc.Spend("c")])),
            ),
        ],
        items=[pc.Item(name="Ring", prefix="ring", params={"size": 4}, adds={"power": "size"})],
    )
    written = pc.parse(
        """(params: {"p": 0.25, "third": "1/3", "cap": 2}, tick: 1.5, stats: {"power": "3 * b + 4"},
            buffs: [(name: "b", duration: 6, max_stacks: 2, refresh: Keep, ramp: (every: 3, by: -1)), (name: "c", max_stacks: 2)],
            procs: [(name: "hit", roll: Chance("p"), on_proc: [Weighted([("third", Apply("b", 2)), (1, All([]))])]),
                    (name: "echo", roll: Rppm(rate: 9, bad_luck: Off),
                     on_proc: [If("b", Gain("gold", Between(1, 5)), Apply("c")), Spend("c")])])"""
    )
    assert built.name == 'A "quoted" \\ name\nwith \x07 and é'
    for key in ("stats", "gains", "buffs"):
        assert built.solve(exact=True)["exact"][key] == written.solve(exact=True)["exact"][key]
    assert pc.parse(built.with_params(p=0.5).ron).params == {**built.params, "p": 0.5}
    assert pickle.loads(pickle.dumps(built)).ron == built.ron
    with pytest.raises(pc.InvalidError, match="not in any file"):
        _ = built.with_params(ring_size=5).ron


def test_items_are_listed_by_name_or_whole():
    wearer = {"tick": 1, "stats": {"damage": 100}, "procs": [pc.Proc("hit", pc.Chance(1))]}
    ring = pc.parse_item('Item(adds: {"damage": 4}) // a ring')
    assert pc.build(**wearer, items=[ring]).solve()["stats"]["damage"] == 104
    assert pc.build(**wearer).solve(equip=pc.Item(adds={"damage": 5}))["stats"]["damage"] == 105
    with pytest.raises(pc.InvalidError, match="gaze-of-the-twins"):
        pc.build(**wearer, items=[pc.Item(from_="gaze-of-the-twin")])


def test_a_fault_is_shown_in_the_text():
    with pytest.raises(pc.InvalidError, match=r'Apply\("bb"\)'):
        pc.build(tick=1, buffs=[pc.Buff("b")], procs=[pc.Proc("hit", pc.Chance(1), on_proc=[pc.Apply("bb")])])
    with pytest.raises(pc.InvalidError, match="cannot hold"):
        pc.build(tick=object())


def test_every_public_name_exists_and_every_item_can_be_shown_and_pickled():
    assert all(hasattr(pc, name) for name in pc.__all__)
    for item in (pc.Item(from_="dancing-steel"), pc.Item(name="Ring")):
        assert repr(pickle.loads(pickle.dumps(item))) == repr(item)


def test_an_empty_list_is_written():
    with pytest.raises(pc.InvalidError, match=r"on_proc: \[\]"):
        pc.build(tick=1, procs=[pc.Proc("hit", pc.Chance(2), on_proc=[])]).solve()


def test_effects_on_a_running_buff_have_their_names_in_the_file():
    effects = [pc.Apply("b"), pc.RefreshTimer("b"), pc.Repeat(2, pc.AddStacks("b"))]
    built = pc.build(
        tick=1,
        buffs=[pc.Buff("b", duration=2, max_stacks=5)],
        procs=[pc.Proc("hit", pc.Chance(1), cooldown=4, on_proc=effects)],
    )
    assert 'Refresh("b")' in built.ron
    assert built.solve()["buffs"]["b"]["mean_stacks"] == pytest.approx(3 * 2 / 4)
