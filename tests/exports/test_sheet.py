import random
import re

import pytest

from poolfold import Design, Layout, Round, Run, export
from support.documents import AWKWARD_IDS, Document
from support.robots import wells_in_order


def addresses(count, wells, order):
    names = wells_in_order(wells, order)
    if count <= wells:
        return names[:count]
    return [f"{index // wells + 1}:{names[index % wells]}" for index in range(count)]


@pytest.mark.parametrize(
    "layout", [Layout(), Layout(384, 96, "column", "row"), Layout(96, 384, "row", "column")]
)
def test_following_either_list_rebuilds_the_design(layout):
    rng = random.Random(1)
    design = Design.from_members([rng.sample(range(400), 7) for _ in range(100)], 400)
    sheet = Document(export(Run((Round(design),), layout=layout), "sheet").data)
    samples = addresses(400, layout.sample_plate, layout.sample_order)
    pools = addresses(100, layout.pool_plate, layout.pool_order)
    for stamp, label, own, others, expected in (
        ("By sample", "Goes into the pool wells", samples, pools, design.splits),
        ("By pool", "Takes from the sample wells", pools, samples, design.members),
    ):
        rebuilt = [()] * len(own)
        for row in sheet.rows_under(f"{stamp}, design {design.fingerprint}"):
            ticks = re.findall(r"(?:\d+:)?[A-P]\d+", row[label])
            rebuilt[own.index(row["Well"])] += tuple(map(others.index, ticks))
            assert row["Total"] == f"{20 * len(ticks)} µL"
        assert tuple(rebuilt) == expected


def test_names_are_text_in_the_lists_and_the_maps():
    n = len(AWKWARD_IDS)
    design = Design.from_members([range(n)], n, sample_ids=AWKWARD_IDS, pool_names=["<i>p"])
    sheet = Document(export(Run((Round(design),), name="<u>run"), "sheet").data)
    assert [row["Sample"] for row in sheet.rows_under("By sample")] == AWKWARD_IDS
    pool_map, sample_map = sheet.tables[:2]
    assert pool_map[1][:2] == ["A", "<i>p"]
    assert sample_map[1] == ["A", *AWKWARD_IDS[:12]]
    assert "<u>run" in sheet.text
    assert not sheet.tags & {"i", "u", "script", "link", "img"}


def test_long_names_give_way_to_numbers_in_the_map():
    design = Design(["11"], sample_ids=["x" * 60, "y"])
    sheet = Document(export(design, "sheet").data)
    assert sheet.tables[1][1][:3] == ["A", "1", "2"]
    assert [(row["No."], row["Sample"]) for row in sheet.rows_under("By sample")] == [
        ("1", "x" * 60),
        ("2", "y"),
    ]


def test_the_sheet_of_a_retest_has_the_warnings_and_only_the_samples_needed():
    rounds = (Round(Design(["111"])), Round(Design(["010"])))
    made = export(Run(rounds, layout=Layout(sample_volume=30)), "sheet")
    sheet = Document(made.data)
    assert "would run out" in made.notes[0]
    assert made.notes[0] in sheet.text
    assert [row["Sample"] for row in sheet.rows_under("By sample")] == ["2"]
