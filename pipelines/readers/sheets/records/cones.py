"""A table of cone points: which rows make one point, and which cone made them."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pipelines.readers.cells import arrays
from pipelines.readers.cells.arrays import Bools
from pipelines.readers.sheets.records.body import Body
from pipelines.readers.sheets.records.drafts import Draft
from pipelines.readers.sheets.records.index_values import Columns
from pipelines.readers.sheets.records.tins import weighed_water
from pipelines.readers.sheets.vocabulary.methods import remarked_ll_method
from pipelines.readers.sheets.vocabulary.words import normal
from schemas.index import MASSES

_BY_MASS = {"60": "cone60_10mm", "80": "cone80_20mm", "100": "cone100_20mm"}
_GRAMS = r"(?<![\d.])(60|76|80|100)(?:\.0+)?"
_MASS = re.compile(
    rf"{_GRAMS} ?(?:g|克)[ /,-]*(?:[36]0 ?(?:°|deg)|(?:fall )?cone|[圆平衡]*锥)"
    rf"|(?:锥[式型]?|cone(?: penetrometer| type| used)?)[ :(,-]*"
    rf"(?:[36]0 ?°\W*)?{_GRAMS} ?(?:g\b|克)"
    rf"|(?:锥[质重]量?|cone (?:mass|weight)|(?:mass|weight) of cone)[^\d;]{{0,6}}{_GRAMS}(?![\d.])"
)
_WITH_80_G = re.compile(r"bs ?1377|is\W*2720|as ?1289\.3\.9")
_HIGHWAY = re.compile(r"jtg ?(?:3430|e40)|t ?0118")
# The highway standard allows two cones, and takes only the 100 g one this deep.
_ONLY_100_G_MM = 19
# Further apart, two tins or two drops are not of one paste.
_NEAR_PCT, _NEAR_MM = 2.0, 1.0
_MASSES = tuple(mass.name for mass in MASSES)


def join_repeats(columns: Columns, starts: Bools, points: Draft) -> None:
    """A row that adds only a second drop or a second tin to the one above is the same point."""
    rows = points.rows
    read = [columns.get(name) for name in ("penetration_mm", "water_content_pct", *_MASSES)]
    if read[0] is None or len(rows) < 2 or any(column and column.faults for column in read):
        return
    depth, stated, *masses = (c.values[rows] if c else np.full(len(rows), np.nan) for c in read)
    weighed = weighed_water(*masses)
    water = np.where(np.isnan(stated), weighed, stated)
    deeper, wetter = (np.abs(np.diff(pd.Series(v).ffill(), prepend=np.nan)) for v in (depth, water))
    same = ((deeper == 0) & (wetter <= _NEAR_PCT)) | ((wetter == 0) & (deeper <= _NEAR_MM))
    same &= np.diff(np.cumsum(starts)[rows], prepend=-1) == 0
    if not same.any():
        return
    each = pd.DataFrame({"depth": depth, "stated": stated, "weighed": weighed})
    means = each.groupby(np.cumsum(~same)).mean().round(10)
    points.rows = rows[~same]
    points.put("penetration_mm", means["depth"].to_numpy())
    points.put("water_content_pct", means["stated"].fillna(means["weighed"]).to_numpy())


def name_the_cone(body: Body, columns: Columns, points: Draft) -> None:
    """Give the points the method that the sheet states, or else the one that it implies."""
    fields, size = body.plan.fields, len(points.rows)
    if "penetration_mm" not in fields or not size:
        return
    alike = [
        f"{header} {distinct[0]}"
        for header, cells in body.unread()
        if len(distinct := cells.unique().drop_null()) == 1
    ]
    texts = [*body.footnotes, *body.remarks, body.sheet.name, fields["penetration_mm"].header]
    said = normal(" ; ".join([*texts, *alike]))
    masses = {"".join(groups) for groups in _MASS.findall(said)}
    if len(masses) > 1:
        return
    mass, limit = "".join(masses), fields.get("liquid_limit_pct")
    stated = _BY_MASS.get(mass) or (limit and limit.meaning.ll_method)
    stated = stated or remarked_ll_method(body.remarks) * bool(re.search(r"1[07] ?mm", said))
    if stated:
        own = columns.get("ll_method", pa.nulls(len(body), pa.string())).take(points.rows)
        points.columns["ll_method"] = pc.if_else(pc.equal(own, "unknown"), None, own).fill_null(
            stated
        )
        return
    implied, deepest = "", np.fmax.reduce(columns["penetration_mm"].values)
    if _HIGHWAY.search(said):
        implied = "cone76_17mm" if mass else "cone100_20mm" * bool(deepest >= _ONLY_100_G_MM)
    elif mass:
        # The 76 g cone gives both limits. The lab's own, at a depth unknown, is not replaced.
        implied = "cone76_10mm" * (limit is None)
    elif _WITH_80_G.search(said):
        implied = "cone80_20mm"
    if implied:
        points.columns["customary_ll_method"] = arrays.constant(implied, size)
