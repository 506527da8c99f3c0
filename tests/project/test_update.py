"""Matching a recipe's columns to those of a new file."""

from analysis.trips.guess import new_headings


def test_renamed_columns_are_found():
    renamed = {"vessel": "BoatID", "hours": "Hours.Fished", "anglers": "Angler", "date": "trip.date", "year": "YR"}
    assert new_headings(renamed, sorted(renamed.values())) == renamed


def test_a_heading_that_only_shares_letters_is_not_offered():
    found = new_headings(["vessel", "date", "anglers", "trip_type"], ["dover sole", "latitude", "sand sole", "trip_id"])
    assert set(found.values()) == {""}


def test_one_heading_is_offered_for_one_column():
    assert new_headings(["area", "region"], ["zone"]) == {"area": "zone", "region": ""}
