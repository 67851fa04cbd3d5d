"""Optimize influence in social networks, with evidence of quality beside every answer.

There is a function for each command of the `influmax` program. Its keywords are the flags with
underscores, the answer's attributes are the JSON keys, and nodes come back as your own objects.

>>> import influmax as im, networkx as nx
>>> club = nx.karate_club_graph()
>>> answer = im.seeds(club, k=3, model="ic")
>>> len(answer.seeds), answer.guarantee > 0.9
(3, True)
>>> im.spread(club, seeds=answer.seeds, model="lt").value > 20
True
"""

from ._commands import *  # noqa: F403
from ._commands import __all__ as __all__

# A pickle names a class by its module, and only this one is sure to stay.
for _public in map(globals().get, __all__):
    if isinstance(_public, type):
        _public.__module__ = __name__
