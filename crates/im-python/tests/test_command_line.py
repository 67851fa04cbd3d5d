"""Python and the command line take the same options, and give the same answers."""

import inspect
import random
import re
import runpy
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import influmax as im

ONLY_IN_PYTHON = ("samples", "progress", "submodular")

# The command, its first argument, and its keywords. `...` is the table of the keyword's name.
CASES = [
    ("info", "graph", {}),
    ("info", "graph", {"directed": True, "weights": "wc"}),
    ("learn", "graph", {"cascades": ..., "window": 1, "prior": "1,5"}),
    ("spread", "graph", {"seeds": ["n0", "n1", "n2"], "thresholds": ...}),
    ("spread", "graph", {"seeds": ["n0"], "model": "ic", "probabilities": True, "trace": True}),
    ("spread", "graph", {"seeds": ["n0"], "model": "ic", "rivals": ["n1"], "blocked": ["n2"]}),
    ("spread", "graph", {"seeds": ["n0"], "model": "sir", "infection_rate": 0.4, "curve": True}),
    ("seeds", "graph", {"k": 3, "method": "nads", "candidates": [f"n{at}" for at in range(20)]}),
    ("seeds", "graph", {"k": 3, "model": "ic", "rng_seed": 5, "weights": "trivalency"}),
    ("seeds", "graph", {"budget": 4, "costs": ..., "values": ..., "model": "lt"}),
    ("compare", "graph", {"k": 2, "model": "ic", "methods": ["imm", "degree", "k-core"]}),
    ("block", "graph", {"k": 2, "sources": ["n0", "n5"], "runs": 500}),
    ("campaign", "graph", {"budget": [5, 20], "users": ..., "advertiser": "n3"}),
    ("allocate", "table", {"budget": 3, "channels": ..., "compare": True, "adversary": True}),
    ("opinion", "graph", {"agents": ..., "norm": 1, "budget": 2, "maximize": True}),
]


@pytest.fixture(scope="module")
def frames():
    draw = random.Random(1)
    graph = nx.relabel_nodes(nx.barabasi_albert_graph(60, 2, seed=1), "n{}".format)
    nodes = list(graph)

    def numbers(low, high, count=60):
        return [draw.uniform(low, high) for _ in range(count)]

    events = []
    for cascade in range(80):
        first = draw.choice(nodes)
        events.append((cascade, first, 0))
        events += [(cascade, node, 1) for node in graph[first] if draw.random() < 0.3]
    pairs = [(channel, f"c{at}") for channel in ("tv", "web", "mail") for at in range(8)]
    trials = [(*pair, draw.randint(0, 9), draw.randint(5, 30)) for pair in pairs]
    return {
        "graph": nx.to_pandas_edgelist(graph),
        "costs": pd.DataFrame({"node": nodes, "cost": numbers(0.5, 2)}),
        "values": pd.DataFrame({"node": nodes, "value": numbers(0, 3)}),
        "thresholds": pd.DataFrame({"node": nodes, "lower": numbers(1, 2)}),
        "agents": pd.DataFrame({"agent": nodes, "opinion": numbers(-1, 1)}),
        "users": pd.DataFrame({"user": nodes, "price": numbers(1, 9), "rate": numbers(1, 2)}),
        "cascades": pd.DataFrame(events, columns=["cascade", "node", "time"]),
        "table": pd.DataFrame(trials, columns=["channel", "customer", "successes", "failures"]),
        "channels": pd.DataFrame({"channel": ["tv", "web"], "price": [2, 1], "cap": [None, 1]}),
    }


@pytest.fixture(scope="module")
def paths(frames, tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    for name, frame in frames.items():
        frame.to_csv(folder / f"{name}.csv", index=False)
    return {name: folder / f"{name}.csv" for name in frames}


def filled(keywords, tables):
    return {name: tables[name] if value is ... else value for name, value in keywords.items()}


def flags(keywords):
    for name, value in keywords.items():
        yield "-k" if name == "k" else "--" + name.replace("_", "-")
        if value is not True:
            yield ",".join(map(str, value)) if isinstance(value, list) else value


def as_flags(value):
    """The same text or fields, with each keyword spelt as its flag."""

    def flag(match):
        given = "" if match[2] in (None, "True") else " " + match[2].strip('"')
        return "--" + match[1].replace("_", "-") + given

    if isinstance(value, dict):
        return {key: as_flags(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(as_flags, value))
    return re.sub(r"`(\w+)(?:=([^`]+))?`", flag, value) if isinstance(value, str) else value


def without(keys, value):
    if isinstance(value, dict):
        return {key: without(keys, each) for key, each in value.items() if key not in keys}
    return [without(keys, each) for each in value] if isinstance(value, list) else value


@pytest.mark.parametrize(("command", "first", "keywords"), CASES)
def test_answers_agree(command, first, keywords, frames, paths, command_line, tmp_path):
    words = [command, paths[first], *flags(filled(keywords, paths))]
    expected = command_line(*words, "--json")
    function = getattr(im, command)

    answer = function(paths[first], **filled(keywords, paths))
    assert as_flags(without({"seconds"}, answer.to_dict())) == without({"seconds"}, expected)
    assert {key: getattr(answer, key) for key in expected} == answer.to_dict()
    declared = {key for kind in type(answer).__mro__ for key in inspect.get_annotations(kind)}
    assert set(expected) <= declared
    assert all(hasattr(answer, key) for key in declared)

    sources = [frames[first]]
    if first == "graph":
        kind = nx.DiGraph if keywords.get("directed") else nx.Graph
        sources.append(nx.from_pandas_edgelist(frames[first], create_using=kind))
    # Assumptions name the files.
    varying = {"seconds", "assumptions"}
    for source in sources:
        in_memory = function(source, **filled(keywords, frames))
        assert as_flags(without(varying, in_memory.to_dict())) == without(varying, expected)

    ours, theirs = tmp_path / "ours.csv", tmp_path / "theirs.csv"
    function(paths[first], output=ours, **filled(keywords, paths))
    command_line(*words, "-o", theirs)
    ours, theirs = (pd.read_csv(path) for path in (ours, theirs))
    timeless = [column for column in answer.to_pandas() if column != "seconds"]
    pd.testing.assert_frame_equal(ours[timeless], theirs[timeless])
    pd.testing.assert_frame_equal(answer.to_pandas()[timeless], theirs[timeless], check_dtype=False)


@pytest.mark.parametrize(
    ("family", "keywords"),
    [
        ("lfr", {"mixing": 0.2, "min_community": 20, "max_community": 100}),
        ("ba", {"edges_per_node": 3, "weights": "trivalency"}),
        ("er", {"probability": 0.05, "rng_seed": 3}),
        ("sbm", {"blocks": 3, "within": 0.1, "between": 0.01}),
        ("ws", {"degree": 6, "rewiring": 0.3}),
    ],
)
def test_generated_and_converted_files_agree(family, keywords, command_line, tmp_path):
    ours, theirs = tmp_path / "ours.txt", tmp_path / "theirs.txt"
    answer = im.generate(family, 200, output=ours, **keywords)
    words = ["generate", family, "--nodes", 200, *flags(keywords), "-o", theirs, "--json"]
    assert without({"seconds"}, answer.to_dict()) == without({"seconds"}, command_line(*words))
    assert ours.read_bytes() == theirs.read_bytes()

    im.convert(ours, output=tmp_path / "ours.graphml")
    command_line("convert", ours, "-o", tmp_path / "theirs.graphml")
    assert (tmp_path / "ours.graphml").read_bytes() == (tmp_path / "theirs.graphml").read_bytes()


def test_the_report_is_that_of_the_command_line(paths, command_line):
    def timeless(report):
        return [line for line in report.splitlines() if not line.startswith("seconds")]

    expected = command_line("seeds", paths["graph"], "-k", 2, "--model", "ic")
    report = repr(im.seeds(paths["graph"], k=2, model="ic"))
    assert timeless(as_flags(report)) == timeless(expected)


def test_every_flag_is_a_keyword(command_line):
    listing = command_line("--help").split("Commands:")[1].split("\n\n")[0]
    commands = set(re.findall(r"^  (\w+)", listing, re.MULTILINE)) - {"help", "completions"}
    assert len(commands) == 11
    for command in commands:
        names = set(re.findall(r"^ +(?:-\w, )?--([a-z-]+)", command_line(command, "--help"), re.M))
        names = {name.replace("-", "_") for name in names - {"help", "json", "mpi"}}
        assert keywords_of(command) - names <= {"k", "graph", "table", "family", *ONLY_IN_PYTHON}
        assert names <= keywords_of(command), command
        assert all(f"\n    {name}: " in getattr(im, command).__doc__ for name in names)


def test_the_generated_functions_are_current():
    package = Path(__file__).parents[1]
    module = runpy.run_path(package / "write_commands.py")["module"]
    assert module() == (package / "python/influmax/_commands.py").read_text()


def keywords_of(command):
    parameters = inspect.signature(getattr(im, command)).parameters
    shared = getattr(im._commands, re.search(r"\[(\w+)\]", parameters["options"].annotation)[1])
    return {*parameters, *shared.__optional_keys__} - {"options"}


@pytest.mark.parametrize("command", [name for name in im.__all__ if name[0].islower()])
def test_every_declared_keyword_is_read(command, club):
    required = {
        "allocate": {"table": [("tv", "ana", 0.5)], "budget": 1},
        "campaign": {"graph": club, "budget": 1},
        "learn": {"cascades": [(0, 0, 0), (0, 1, 1)]},
        "opinion": {"graph": club, "norm": 1},
    }.get(command, {"graph": club})
    for name in keywords_of(command) - {"advertiser"}:
        messages = []
        for family in ["lfr", "ba", "er", "sbm", "ws"] if command == "generate" else [None]:
            given = {"family": family, "nodes": 50} if family else required
            with pytest.raises((TypeError, ValueError)) as refusal:
                getattr(im, command)(**{**given, name: object()})
            messages.append(str(refusal.value))
        assert any(name in text and "unexpected" not in text for text in messages), messages
