from pathlib import Path

from tests.compatibility.surface import surface

RECORDED = set(Path(__file__).with_name("surface.txt").read_text().splitlines())


def test_nothing_public_is_lost():
    assert sorted(RECORDED - set(surface())) == [], "programs written against a release need these"


def test_nothing_becomes_public_by_accident():
    assert sorted(set(surface()) - RECORDED) == [], "add these to surface.txt, if they are to last"
