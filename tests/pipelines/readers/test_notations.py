"""Times, depths and sieves as labs write them."""

import math

import pytest

from pipelines.readers.cells.arrays import strings
from pipelines.readers.cells.numbers import Style, read_numbers
from pipelines.registry import INPUT_FIELDS

UNREAD = math.nan


def column(field, cells, scale=1.0):
    numbers = read_numbers(strings(cells.split("|")), INPUT_FIELDS[field], scale, Style("."))
    assert numbers.present.all()
    return pytest.approx(numbers.values.tolist(), nan_ok=True)


@pytest.mark.parametrize(
    ("field", "cells", "value"),
    [
        ("time_min", "2′15″|2'15\"|2'15''|2分15秒|2min15s|2m 15s|0:02:15|2¼|2 1/4|135″", 2.25),
        ("time_min", "1 h 30 min|1小时30分|1h30m|90′|1.5 hrs", 90),
        ("time_min", "9:15|1/2/2024|1'2'", UNREAD),
        (
            "depth_m",
            "5'6\"|5'-6\"|5′ 6″|5 ft 6 in|5'6\"-7'0\"|5.5'-6'|5.5 ft bgs|5.5-7 ft.",
            1.6764,
        ),
        ("depth_m", "@ 1.5 m|(1.5-2)|1.5-2米|1.50 TO 1.95 M|1.5 m below GL|1500mm-2m|1.5 mtr", 1.5),
        ("depth_m", "Surface|2-1|1.5 m above GL", UNREAD),
        ("size_mm", "75 µ|75μ|75 mic|#200 (75 µm)|0.075 mm (No. 200)|IS 75 micron", 0.075),
        ("size_mm", '1½"|1 1/2″|37.5 mm (1-1/2")|="37.5"', 37.5),
        ("size_mm", "2 mm (No. 200)|<0.075", UNREAD),
    ],
)
def test_each_notation_gives_the_same_value(field, cells, value):
    assert column(field, cells) == [value] * len(cells.split("|"))


def test_times_need_no_unit_in_their_header_if_they_state_it():
    assert column("time_min", "0|6″|1′|24h|5", None) == [0, 0.1, 1, 1440, UNREAD]
    assert column("time_min", "0|5", None) == [UNREAD] * 2


def test_a_time_of_day_is_no_elapsed_time():
    assert column("time_min", "00:00:00|00:00:30|24:00:00", None) == [0, 0.5, 1440]
    assert column("time_min", "23:30:00|00:00:00|00:30:00", None) == [UNREAD] * 3


def test_minutes_that_a_spreadsheet_took_for_hours_are_not_read():
    assert column("time_min", "00:15:00|02:15:00|1440:00:00") == [UNREAD] * 3
