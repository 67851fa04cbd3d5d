"""Optimize influence in social networks, with evidence of quality beside every answer.

There is a function for each command of the `influmax` program. Its keywords are the flags with
underscores, the answer's attributes are the JSON keys, and nodes come back as your own objects.

>>> import influmax as im, networkx as nx
>>> club = nx.karate_club_graph()
>>> answer = im.seeds(club, k=3, model="ic")
>>> len(answer.seeds), answer.guarantee > 0.6
(3, True)
>>> im.spread(club, seeds=answer.seeds, model="lt").value > 20
True
"""

from . import _commands
from ._answer import Answer
from ._answers import (
    AllocationAnswer,
    BlockAnswer,
    CampaignAnswer,
    CompareAnswer,
    GraphAnswer,
    LearnAnswer,
    OpinionAnswer,
    SeedAnswer,
    SpreadAnswer,
)
from ._commands import *  # noqa: F403
from ._graph import Graph
from ._native import VERSION as __version__
from ._progress import Progress
from ._study import Observation, Study

__all__ = [
    "AllocationAnswer",
    "Answer",
    "BlockAnswer",
    "CampaignAnswer",
    "CompareAnswer",
    "Graph",
    "GraphAnswer",
    "LearnAnswer",
    "Observation",
    "OpinionAnswer",
    "Progress",
    "SeedAnswer",
    "SpreadAnswer",
    "Study",
    "__version__",
]
__all__ += _commands.__all__

# A pickle names a class by its module, and only this one is sure to stay.
for _public in map(globals().get, __all__):
    if isinstance(_public, type):
        _public.__module__ = __name__
