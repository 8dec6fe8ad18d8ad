"""Exact uptime, stacks and luck of random procs in games, and the long run of any Markov chain.

>>> import procchain
>>> round(procchain.load("simple", p=0.1).solve()["buffs"]["buff"]["uptime"], 12)
0.40951
"""

from importlib.metadata import version

from ._chains import long_run, mixing, until
from ._item import Item, items, load_item, parse_item
from ._model import Model, load, models, parse
from ._sweep import Sweep
from .errors import Error, InvalidError, NoAnswerError, ProcchainWarning, TooLargeError

__version__ = version("procchain")
__all__ = [
    "Error",
    "InvalidError",
    "Item",
    "Model",
    "NoAnswerError",
    "ProcchainWarning",
    "Sweep",
    "TooLargeError",
    "items",
    "load",
    "load_item",
    "long_run",
    "mixing",
    "models",
    "parse",
    "parse_item",
    "until",
]
