"""Bad input raises the usual exception, with a message that names the cause."""

import math

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import influmax as im


@pytest.mark.parametrize(
    ("keywords", "kind", "message"),
    [
        ({"k": 99}, ValueError, "k is 99"),
        ({"k": -1}, ValueError, "`k` is -1"),
        ({"k": 10**30}, ValueError, "`k` is 1000"),
        ({"k": "3"}, TypeError, "k is '3'"),
        ({"k": None}, ValueError, "`k`, `budget` or `target` is needed"),
        ({"model": "cascade"}, ValueError, "`model`: .*gip, ic, lt"),
        ({"model": 3}, TypeError, "model is 3"),
        ({"seed": 1}, TypeError, "rng_seed"),
        ({"threads": 0}, ValueError, "threads is 0"),
        ({"time_limit": math.nan}, ValueError, "time_limit"),
        ({"candidates": [0, "1"]}, ValueError, "candidates: '1' is not a node"),
        ({"candidates": [[0]]}, TypeError, "a list cannot be a node"),
        ({"candidates": [0, 0, 1]}, ValueError, "more than once"),
        ({"values": {0: -1}}, ValueError, "<values>: row 0"),
        ({"values": {"0": 1}}, ValueError, "not in the network"),
        ({"values": {0: [[1]]}}, TypeError, "a cell must be"),
        ({"values": {}}, ValueError, "values holds no data"),
        ({"candidates": {0: 0, 1: 1}}, TypeError, "all keys of a dict"),
        ({"budget": 1, "costs": {0: 1}}, ValueError, "`budget` cannot be used with `k`"),
        ({"values": 3}, TypeError, "values must be a DataFrame"),
        ({"values": "missing.csv"}, FileNotFoundError, "cannot read missing.csv"),
        ({"output": "missing/seeds.csv"}, OSError, "cannot write"),
        ({"output": "seeds.xlsx"}, ValueError, "csv, tsv, json"),
        ({"plot": "seeds.png"}, ValueError, "must end in .svg"),
        ({"directed": True}, ValueError, "undirected, as the graph is"),
        ({"column": {"weight": "calls"}}, ValueError, '<graph>: no edge has an attribute "calls"'),
        ({"submodular": True}, ValueError, "model of your own"),
    ],
)
def test_bad_keywords(club, keywords, kind, message):
    with pytest.raises(kind, match=message):
        im.seeds(club, **{"k": 2, "model": "ic", **keywords})


@pytest.mark.parametrize(
    ("graph", "kind", "message"),
    [
        (None, ValueError, "`graph` or `log` is needed"),
        (7, TypeError, "not int"),
        ("missing.txt", FileNotFoundError, "cannot read missing.txt"),
        ("a\0b", OSError, "cannot read"),
        ([], ValueError, "no data"),
        ([1, 2], TypeError, "rows must all be tuples"),
        ([(1, 2, 3, 4)], ValueError, "an edge is"),
        ([(1, 2), (3, None)], ValueError, "<graph>: row 1"),
        ({"a": ["b"], "b": ["a"]}, TypeError, "networkx.DiGraph"),
        ({"source": [1], "target": [2, 3]}, ValueError, "differ in length"),
        (nx.Graph(), ValueError, "number of nodes is 0"),
        (nx.Graph([(0, 1, {"weight": -2})]), ValueError, '"0" -> "1" is -2'),
        (nx.Graph([(0, 1, {"weight": math.nan})]), ValueError, "is NaN"),
        (nx.Graph([(0, 1, {"weight": 10**400})]), ValueError, "is NaN"),
        (igraph.Graph([(0, 1)], vertex_attrs={"name": ["a", "a"]}), ValueError, "not distinct"),
        (sparse.csr_array((2, 3)), ValueError, "must be square"),
        (sparse.csr_array([[0, 1j], [0, 0]]), TypeError, "real numbers"),
        (nx.to_pandas_adjacency(nx.path_graph("abc")), TypeError, "from_pandas_adjacency"),
        (np.eye(3), TypeError, "could be a matrix or a list of edges"),
        (pd.DataFrame({"source": [1]}), ValueError, "<graph>"),
    ],
)
def test_bad_graphs(graph, kind, message):
    with pytest.raises(kind, match=message):
        im.info(graph)


def test_messages_and_notes_name_keywords(club):
    with pytest.raises(ValueError, match=r'^`model="sir" or "sis"` needs `infection_rate`$'):
        im.seeds(club, k=1, model="sir")
    assert "(see `directed`)" in repr(im.info([(1, 2)]))


def test_an_input_is_never_overwritten(tmp_path):
    (tmp_path / "calls.csv").write_text("ana,ben\n")
    with pytest.raises(ValueError, match="it is an input"):
        im.seeds(tmp_path / "calls.csv", k=1, output=tmp_path / "calls.csv")
    assert (tmp_path / "calls.csv").read_text() == "ana,ben\n"
