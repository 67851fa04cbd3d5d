"""Networks in every form, and nodes that come back as they went in."""

import enum
import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse

import influmax as im

ARCS = [(0, 1, 0.5), (1, 2, 0.25), (3, 1, 1.0)]


def arcs(graph):
    return sorted(graph.to_networkx().edges(data="weight"), key=repr)


def weighted(kind, edges=ARCS, weight="weight"):
    graph = kind()
    graph.add_weighted_edges_from(edges, weight=weight)
    return graph


def matrix(kind):
    sources, targets, weights = zip(*ARCS, strict=True)
    return kind(sparse.coo_array((weights, (sources, targets)), shape=(4, 4)))


FRAME = pd.DataFrame(ARCS, columns=["source", "target", "weight"])


@pytest.mark.parametrize(
    "source",
    [
        weighted(nx.DiGraph),
        weighted(nx.MultiDiGraph),
        weighted(nx.DiGraph, weight="probability"),
        weighted(nx.DiGraph, [*ARCS, (3, 9, 1)]).subgraph(range(4)),
        weighted(nx.DiGraph).edges(data=True),
        igraph.Graph([arc[:2] for arc in ARCS], directed=True, edge_attrs={"weight": FRAME.weight}),
        igraph.Graph.TupleList(ARCS, directed=True, weights=True),
        *map(matrix, [sparse.csr_array, sparse.csc_matrix, sparse.coo_array, sparse.lil_array]),
        FRAME,
        FRAME[["weight", "target", "source"]],
        FRAME.set_index(["source", "target"]),
        FRAME.rename_axis("edge"),
        FRAME.set_axis(["u", "v", "weight"], axis=1).rename_axis("edge"),
        FRAME.set_axis(["u", "v", "weight"], axis=1).set_index(["u", "v"]),
        FRAME.astype({"weight": str}),
        pd.DataFrame(2 * ARCS).rename_axis("edge"),
        weighted(nx.MultiDiGraph).edges,
        FRAME.convert_dtypes(),
        FRAME.to_dict("list"),
        FRAME.to_dict("records"),
        FRAME.to_records(index=False),
        pd.DataFrame(2 * ARCS),
        pl.DataFrame(FRAME.to_dict("list")),
        ARCS,
    ],
    ids=lambda source: type(source).__name__,
)
def test_every_form_gives_the_same_graph(source):
    graph = im.Graph(source, directed=True)
    assert arcs(graph) == ARCS
    assert {type(node) for node in graph.nodes} == {int}


def test_a_graph_converts_back():
    graph = im.Graph(weighted(nx.DiGraph))
    pd.testing.assert_frame_equal(graph.to_pandas(), FRAME)
    assert (graph.to_scipy() != matrix(sparse.csr_array)).nnz == 0
    assert (len(graph), graph.arc_count, 3 in graph, "3" in graph) == (4, 3, True, False)


def test_the_karate_club_has_counts_for_weights(club):
    answer = im.seeds(club, k=3, model="ic")
    assert len(set(answer.seeds)) == 3
    assert all(type(seed) is int and seed in club for seed in answer.seeds)
    assert answer.guarantee > 1 - 1 / np.e - 0.1
    assert any("no probabilities" in assumption for assumption in answer.assumptions)


class Colour(enum.Enum):
    RED = 1


class Nameless:
    def __repr__(self):
        return "same"


ODD_NODES = [
    *[1, "1", "'1'", 1e-7, 2.5, "2.5", -3, 10**30, np.int64(7), (0, 1), "(0, 1)", frozenset([1])],
    *["", " ", " a", "a", "a,b", 'say "hi"', "two\nlines", "\0", "\udc80", "=1+1", "'=1+1"],
    *["NA", "#tag", "007", "é", b"a", Colour.RED, Nameless(), Nameless()],
]


@pytest.mark.parametrize("convert", [nx.DiGraph, list, lambda edges: im.Graph(nx.DiGraph(edges))])
def test_odd_nodes_stay_apart_and_come_back(convert):
    source = convert([("hub", node) for node in ODD_NODES])
    options = {"directed": True} if convert is list else {}
    options |= {"model": "ic", "weights": 1, "runs": 2}
    answer = im.spread(source, seeds=["hub"], probabilities=True, **options)
    assert set(answer.probabilities) == {"hub", *ODD_NODES}
    assert list(answer.to_pandas()["node"]) == list(answer.probabilities)
    values = {node: at + 1 for at, node in enumerate(ODD_NODES)}
    for node, value in values.items():
        assert im.spread(source, seeds=[node], values=values, **options).value == value


def test_a_number_in_one_column_is_not_the_string_in_the_other():
    frame = pd.DataFrame({"source": [1, 2], "target": ["1", "3"], "weight": [3, 1]})
    assert im.Graph(frame).nodes == [1, "1", 2, "3"]
    assert '"3"' in im.spread(frame, seeds=["3"], model="lt", probabilities=True).to_json()


def test_nodes_come_back_from_columns_of_any_heading():
    frame = pd.DataFrame({"user": [(0, 1)], "friend": ["7"]})
    assert im.Graph(frame).nodes == [(0, 1), "7"]
    frame = frame.assign(source="web", target="app")
    assert im.Graph(frame, column={"source": "user", "target": "friend"}).nodes == [(0, 1), "7"]


def test_a_tuple_is_one_node_if_the_graph_has_it():
    grid = nx.grid_2d_graph(3, 3)
    assert im.spread(grid, seeds=(1, 1), model="ic", weights=0).value == 1
    assert im.spread(grid, seeds=((1, 1), (0, 0)), model="ic", weights=0).value == 2
    assert im.seeds(grid, k=1, model="ic", weights=0.2).seeds == [(1, 1)]


@pytest.mark.parametrize("convert", [list, nx.Graph, im.Graph])
def test_every_form_tells_a_node_from_its_text(convert):
    numbers, strings = convert([((0, 1), "x"), (0, 1), (1, 2)]), convert([("1", "2")])
    options = {"model": "ic", "weights": 1}
    assert im.spread(numbers, (0, 1), **options).value == 2
    assert im.spread(numbers, [0], values={1: "1", 2: "2"}, **options).value == 3
    for graph, seed, other in [(numbers, 1, "1"), (strings, "1", 1)]:
        for keywords in [{"seeds": [other]}, {"seeds": [seed], "values": {other: 1}}]:
            with pytest.raises(ValueError):
                im.spread(graph, **keywords, **options)
        with pytest.raises(ValueError, match="advertiser"):
            im.campaign(graph, budget=1, advertiser=other)


def test_labels_of_a_file_are_text(tmp_path):
    (tmp_path / "calls.csv").write_text("source,target\n1,007\n1,2\n")
    for source in (tmp_path / "calls.csv", im.Graph(str(tmp_path / "calls.csv"))):
        assert im.seeds(source, k=1, model="ic", weights=0.1).seeds == ["1"]
        assert im.spread(source, seeds=[1, "007"], model="ic", weights=0).value == 2


def test_an_answer_says_what_the_conversion_decided():
    graph = weighted(nx.MultiGraph, [(0, 1, 2), (0, 1, 3), (1, 1, 1)], "calls")
    graph.add_edge(1, 2, kind="work")
    graph.add_node("alone")
    assert "ignored attributes: calls, kind" in im.info(graph).assumptions
    with pytest.raises(ValueError, match="`repeats="):
        im.info(graph, column={"weight": "calls"})
    answer = im.info(graph, column={"weight": "calls"}, repeats="sum")
    assert (answer.nodes, answer.total_weight) == (4, 12)
    expected = {"self-loops dropped: 1", "edges without a weight, which count 1: 1"}
    assert expected <= set(answer.assumptions)


def test_weights_that_are_replaced_need_not_be_valid():
    signed = weighted(nx.Graph, [(0, 1, -1), (1, 2, "heavy")])
    assert im.info(signed, weights=0.5).total_weight == 2
    assert im.info(signed, column={"weight": None}).total_weight == 4


def test_a_matrix_adds_its_repeats_and_is_left_as_it_was():
    repeated = sparse.csr_array(([1.0, 2.0, 0.0], [1, 1, 0], [0, 2, 3]), shape=(2, 2))
    assert arcs(im.Graph(repeated)) == [(0, 1, 3)]
    assert repeated.nnz == 3


@pytest.mark.parametrize("options", [{}, {"weights": "wc"}, {"keep_self_loops": True}])
def test_a_graph_pickles(options):
    source = nx.Graph([(1, "1"), ("1", (2, 3)), (1, 1), (1, 4), (4, "1")])
    source.add_node("alone")
    graph = im.Graph(source, **options)
    copy = pickle.loads(pickle.dumps(graph))
    assert (copy.nodes, arcs(copy), copy.assumptions) == (
        graph.nodes,
        arcs(graph),
        graph.assumptions,
    )
    assert len({im.spread(each, seeds=["1"], model="ic").value for each in (graph, copy)}) == 1


def test_a_converted_graph_forgets_the_last_call(club):
    graph = im.Graph(club)
    for keywords in 2 * [
        {"model": "ic"},
        {"model": "ic", "runs": 50, "rng_seed": 1},
        {"model": "ic", "weights": "trivalency", "rng_seed": 1},
        {"model": "ic", "weights": "trivalency", "rng_seed": 2},
        {"model": "lt", "max_steps": 1},
        {"model": "lt", "max_steps": 1, "blocked": [2]},
        {},
    ]:
        assert (
            im.spread(graph, [0, 1], **keywords).value == im.spread(club, [0, 1], **keywords).value
        )
