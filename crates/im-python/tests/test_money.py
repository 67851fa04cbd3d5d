"""Plans in money, with the caller's own objects as the channels and users."""

import pickle

import pandas as pd
import pytest

import influmax as im


def test_an_export_is_planned_in_money():
    export = pd.DataFrame({"campaign": [7, 8], "cost": [8000, 1000], "conversions": [400, 200]})
    plan = im.allocate(export, budget=9000)
    assert plan.spend == {7: 6000, 8: 3000}
    assert plan.past_value == pytest.approx(600, rel=0.01)
    assert plan.to_pandas().channel.tolist() == [7, 8]
    assert im.allocate(export, target=100, max_growth=2).spent == pytest.approx(500, rel=0.02)


def test_a_campaign_of_whole_posts_names_its_users():
    log = {
        "id": [1, 2, 3],
        "user_id": [70, 71, 72],
        "user_screen_name": ["@ida", "joe", "kim"],
        "user_followers": [20, 300, 80],
        "retweeted_id": [None, 1, None],
    }
    plan = im.campaign(log=log, budget=199, whole_posts=True, max_influencers=1)
    assert (plan.pay, plan.posts, plan.names) == ({70: 40}, {70: 1}, {70: "@ida"})
    assert plan.to_pandas().name.tolist() == ["@ida"]


def test_the_graph_of_a_log_keeps_its_chances():
    log = {"id": [1, 2, 3], "user_id": ["ida", "ida", "joe"], "retweeted_id": [None, None, 1]}
    graph = im.Graph(log=log)
    assert graph.to_pandas().weight.tolist() == [1]
    expected = im.spread(log=log, seeds=["ida"]).value
    assert expected == pytest.approx(4 / 3, rel=0.03)
    for copy in [graph, pickle.loads(pickle.dumps(graph)), graph.to_pandas(), graph.to_networkx()]:
        assert im.spread(copy, seeds=["ida"]).value == expected
