"""Guarantees, targets and kept samples."""

import networkx as nx
import pytest

import influmax as im

CLUB = nx.karate_club_graph()


def test_kept_samples_answer_other_questions_without_drawing():
    samples = im.Samples()
    first = im.seeds(CLUB, k=4, model="ic", samples=samples)
    fewer = im.seeds(CLUB, k=2, model="ic", samples=samples)
    assert first.evaluations > 0 and fewer.evaluations == 0
    assert sorted(fewer.seeds) == [0, 33] and fewer.guarantee >= 0.95
    other = im.seeds(CLUB, k=2, model="lt", samples=samples)
    assert other.evaluations > 0 and any("replaced" in note for note in other.assumptions)


def test_samples_are_refused_where_they_do_not_apply():
    with pytest.raises(TypeError, match=r"influmax\.Samples"):
        im.seeds(CLUB, k=2, model="ic", samples=1000)
    with pytest.raises(ValueError, match="samples"):
        im.seeds(CLUB, k=2, model="gip", samples=im.Samples())


def test_a_target_gives_the_fewest_seeds():
    stars = [(hub, f"{hub}{leaf}") for hub in "abc" for leaf in range(9)]
    answer = im.seeds(stars, target=15, model="ic", weights=1.0, directed=True)
    assert (len(answer.seeds), answer.least_seeds, answer.least_cost) == (2, 2, None)
