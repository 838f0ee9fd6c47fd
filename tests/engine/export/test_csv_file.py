import csv
import io

import pytest

from luxcue import Show
from luxcue.export import csv_file
from luxcue.export.frames import Frames
from tests.support.shows import prepared


def rows_of(show):
    file = io.BytesIO()
    csv_file.write(Frames(prepared(show), 0.0, 0.05), file)
    return list(csv.reader(io.StringIO(file.getvalue().decode())))


def test_cells_are_what_printf_would_give():
    fixture = {"device": "d", "order": "rgb", "count": 500}
    show = Show({"devices": {"d": {"type": "virtual", "channels": 1500}}, "fixtures": {"f": fixture}})
    show.add("rainbow", target="f")
    assert rows_of(show)[1:] == [[f"{x:.6f}" for x in (k / 100, *show.render(k / 100))] for k in range(5)]


@pytest.mark.parametrize(
    ("name", "heading"),
    [
        ('é, "b"-c', 'é, "b"-c.0'),
        ("=1+1", "'=1+1.0"),
        ("+a", "'+a.0"),
        ("-a", "'-a.0"),
        ("@a", "'@a.0"),
        ("a; =b", "a;' =b.0"),
    ],
)
def test_a_name_stays_one_cell_of_text(name, heading):
    assert rows_of(Show({"devices": {name: {"type": "virtual", "channels": 1}}}))[0] == ["time", heading]
