"""Tables in every form."""

from datetime import timedelta

import networkx as nx
import pandas as pd
import polars as pl
import pytest

import influmax as im

STAR = nx.star_graph(["hub", "ana", "ben"])
VALUES = {"ana": 2, "ben": 0.5}


@pytest.mark.parametrize(
    "values",
    [
        VALUES,
        VALUES.items(),
        pd.Series(VALUES),
        pd.Series(VALUES, name="degree"),
        pd.DataFrame(VALUES.items(), index=pd.Index([1, 0], name="rank")),
        pd.Series(VALUES).to_frame("worth"),
        pd.DataFrame({"value": [2, 0.5], "node": ["ana", "ben"]}),
        pd.DataFrame({"value": [2, 0.5], "name": ["ana", "ben"]}).set_index("name"),
        pl.DataFrame({"node": ["ana", "ben"], "value": [2.0, 0.5]}),
        {"node": ["ana", "ben"], "value": [2, 0.5]},
        {"ana": {"value": 2}, "ben": {"value": 0.5}},
        {"ana": [2], "ben": [0.5]},
        [{"node": "ana", "value": 2}, {"node": "ben", "value": 0.5}],
    ],
    ids=lambda values: type(values).__name__,
)
def test_every_form_gives_the_same_values(values):
    assert im.spread(STAR, seeds="hub", model="ic", weights=1, values=values).value == 2.5


def test_a_frame_may_leave_the_nodes_to_its_index():
    path = nx.path_graph(3)
    values = pd.DataFrame({"value": [1, 2, 4]})
    assert im.spread(path, seeds=[2], model="ic", weights=0, values=values).value == 4
    agents = pd.DataFrame({"opinion": [1, 0, 0], "resistance": [0.9, 0.2, 0.3]})
    with pytest.raises(ValueError, match=r"no agent column.*rename_axis"):
        im.opinion(path, agents=agents, norm=1, budget=0)
    answer = im.opinion(path, agents=agents.rename_axis("agent"), norm=1, budget=0)
    assert answer.resistance == {0: 0.9, 1: 0.2, 2: 0.3}


def test_the_name_of_a_series_is_its_heading():
    rates, path = pd.Series([1, 2, 30], name="rate"), nx.path_graph(3)
    forms = [rates, {user: {"rate": rate} for user, rate in rates.items()}]
    assert len({im.campaign(path, budget=1, users=users).value for users in forms}) == 1


def test_a_table_brings_its_own_nodes_to_one_call_only():
    graph = im.Graph([(1, 2)])
    agents = {1: 0.2, 2: 0.4, "1": 0.9, (5, 6): 0.1}
    assert set(im.opinion(graph, agents=agents, norm=1, budget=0.1).resistance) == set(agents)
    assert "1" not in graph


def test_channels_come_back_as_they_went_in():
    rows = [(1, "1", 9, 1), (2, "2", 5, 5)]
    table = pd.DataFrame(rows, columns=["channel", "customer", "successes", "failures"])
    answer = im.allocate(table, budget=4, channels={1: {"cap": 1}}, adversary=True)
    assert answer.allocation == pytest.approx({1: 1, 2: 3})
    assert {edge["customer"] for edge in answer.adversary} <= {"1", "2"}


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_times_may_be_dates(zone):
    start = pd.Timestamp("2024-03-01", tz=zone)
    delays = [pd.Timedelta(minutes=minutes) for minutes in (5, 5, 5, 500)]
    events = [(post, 0, start) for post in range(4)]
    events += [(post, 1, start + delay) for post, delay in enumerate(delays)]
    cascades = pd.DataFrame(events, columns=["cascade", "node", "time"])
    window = timedelta(hours=1)
    learnt = im.learn(nx.DiGraph([(0, 1)]), cascades=cascades, window=window, method="counting")
    assert learnt.to_pandas()[["source", "target", "weight"]].values.tolist() == [[0, 1, 0.75]]


def test_long_ids_keep_their_digits_beside_missing_ones():
    first = 1_294_030_000_000_000_001
    log = pd.DataFrame(
        {
            "TweetID": [first, first + 1, first + 2],
            "TimeStamp": [1, 2, 3],
            "UserID": [first + 7, first + 8, first + 9],
            "RetweetID": pd.array([None, None, first + 1], dtype="Int64"),
        }
    )
    assert list(im.Graph(log=log).to_networkx().edges) == [(first + 8, first + 9)]


def test_a_file_option_skips_the_tables_in_memory(tmp_path):
    (tmp_path / "values.txt").write_text("ana:1,500\n")
    options = {"model": "ic", "weights": 1, "delimiter": "colon", "decimal": "comma"}
    assert im.spread(STAR, "hub", values=tmp_path / "values.txt", **options).value == 1.5
    with pytest.raises(ValueError, match="all data is in memory"):
        im.spread(STAR, "hub", **options)


def test_labels_that_look_alike_are_asked_about():
    edges = pd.DataFrame({"source": ["Ana", "ANA"], "target": ["Ben", "Cy"]})
    options = {"model": "ic", "weights": 1}
    with pytest.raises(ValueError, match="lookalikes"):
        im.spread(edges, "Ana", **options)
    assert im.spread(edges, "Ana", lookalikes="merge", **options).value == 3
    assert im.spread(edges, "Ana", lookalikes="keep", **options).value == 2


@pytest.mark.parametrize("missing", ["polars", "pyarrow"])
def test_parquet_is_read_by_either_library(missing, tmp_path, monkeypatch):
    edges = pd.DataFrame({"target": [2, 3], "source": [1, 2], "weight": [1.0, 0.5]})
    edges.to_parquet(tmp_path / "calls.parquet")
    (tmp_path / "torn.parquet").write_text("1,2\n")
    monkeypatch.setattr("influmax._tables.find_spec", lambda name: name != missing)
    graph = im.Graph(tmp_path / "calls.parquet", directed=True)
    assert graph.to_pandas().to_numpy().tolist() == [[1, 2, 1.0], [2, 3, 0.5]]
    with pytest.raises(ValueError, match=r"torn\.parquet"):
        im.info(tmp_path / "torn.parquet")
    monkeypatch.setattr("influmax._tables.find_spec", lambda name: False)
    with pytest.raises(ValueError, match="needs Polars or pyarrow"):
        im.info(tmp_path / "calls.parquet")


@pytest.mark.parametrize("read", [pd.read_csv, pl.read_csv])
def test_a_frame_gives_the_answer_of_the_file_that_it_was_read_from(read, tmp_path):
    path = tmp_path / "table.csv"
    path.write_text(
        'id,screen_name,text\n1,ana,hello\n2,ben,"RT @ana: two\nlines"\n3,cai,RT @ana: hello\n'
    )
    assert im.info(log=read(path)).arcs == im.info(log=path).arcs == 2

    path.write_text('Campaign,Cost,Clicks,Impr.\na,10,1,20\nb,20,2,"1,234,567"\n')
    assert im.allocate(read(path), budget=30).spend == im.allocate(path, budget=30).spend

    for header in ["source,target", "user1,user2"]:
        path.write_text(f"{header}\n1,2\n2,bob\n")
        assert im.info(read(path)).nodes == im.info(path).nodes == 3

    path.write_text("source, target\na, b\nb, c\n")
    assert list(im.Graph(read(path))) == ["a", "b", "c"]


@pytest.mark.parametrize("kind", [int, str])
def test_a_numeral_among_words_is_found_as_text_and_as_a_number(kind):
    edges = pd.DataFrame({"source": [1, 2, 3], "target": ["2", "bob", "4"]})
    seeds = [kind(2), kind(4)]
    assert im.spread(edges, seeds, model="ic", weights=1).value == 5
    answer = im.seeds(edges, budget=1, costs=dict.fromkeys(seeds, 1), model="ic", weights=1)
    assert answer.seeds == [2]


@pytest.mark.parametrize(
    "convert", [pl.from_pandas, lambda frame: frame.astype({"retweeted_user_id": "Float64"})]
)
def test_ids_that_were_rounded_to_floats_invent_no_user(convert):
    user = 1234567890123456789
    log = pd.DataFrame(
        {"id": [1, 2], "user_id": [user, 5], "retweeted_user_id": [None, float(user)]}
    )
    assert list(im.info(log=convert(log)).graph) == list(im.info(log=log).graph)
    assert im.info(log=log).nodes == 2


def test_a_label_with_a_line_break_can_be_written(tmp_path):
    im.convert(nx.DiGraph([("a\nb", "c")]), output=tmp_path / "edges.csv")
    assert im.info(tmp_path / "edges.csv").nodes == 2


def test_text_in_a_frame_keeps_its_meaning():
    log = {"id": [1, 2], "screen_name": ["ana", "ben"], "text": ["hi", "RT @ana: cut \ud83d"]}
    assert im.info(log=log).arcs == 1
    with pytest.raises(ValueError, match="row 1: the source is missing"):
        im.info(pd.DataFrame({"source": ["a", ""], "target": ["b", "c"]}))
    with pytest.raises(ValueError, match=r'`column=\["source=\w+", "target=\w+"\]`'):
        im.info(pd.DataFrame({"farmer": ["a"], "adviser": ["b"]}))
