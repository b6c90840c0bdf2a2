"""Gradings in AGS, in and out."""

from collections import defaultdict

from pipelines.export.ags import Ags, SampleGroups, rounded
from pipelines.export.project import Row as Result
from pipelines.export.project import codes
from pipelines.readers.ags.delivery import Delivery, tests
from pipelines.readers.ags.rows import Row
from pipelines.readers.cells.single import plain
from schemas import grading as schema

_COARSEST_SEDIMENTATION_MM = 0.1
_GRADING_RESULTS = {
    "_UC": "uniformity_coefficient",
    "_CC": "curvature_coefficient",
    **{f"_D{share}": f"d{share}_mm" for share in (10, 30, 50, 60)},
}


def read(delivery: Delivery) -> None:
    points = delivery.rows("GRAT", "GRAD")
    if not delivery.own:
        _join_halves(points, delivery.rows("GRAG"))
    for test in tests(points):
        curve = [
            (row, row.measured("_SIZE", "size_mm"), row.number("_PERP", "passing_pct"))
            for row in test
        ]
        finest_passed_mm = min(
            (size for _, size, passing in curve if isinstance(size, float) and plain(passing)),
            default=0,
        )
        for row, size, passing in curve:
            if passing is None or (size is None and not passing):
                continue
            if passing == 0 and isinstance(size, float) and size > finest_passed_mm:
                delivery.note("ags_no_reading", row)
            elif size is None and row.text("_SIZE"):
                delivery.add("sieve", row, size_mm=row.rounded_away("_SIZE"), passing_pct=passing)
            else:
                delivery.add("sieve", row, size_mm=size, passing_pct=passing)
    for row in delivery.rows("GRAG", "GRAD", "CLSS"):
        for heading, name in _GRADING_RESULTS.items():
            if row.measured(heading, name):
                delivery.report(row, heading, name)


def _join_halves(points: list[Row], general: list[Row]) -> None:
    """Sedimentation on a specimen of its own belongs to the sample's one sieve curve."""
    sizes: dict[str | None, dict[str | None, list[float]]] = defaultdict(lambda: defaultdict(list))
    for row in points:
        if (size := plain(row.number("_SIZE", "size_mm"))) and row.text("_PERP"):
            sizes[row.sample_id][row.specimen].append(size)
    joined = {}
    for sample, specimens in sizes.items():
        if len(specimens) == 2:
            (fine, below), (coarse, above) = sorted(specimens.items(), key=lambda s: max(s[1]))
            if max(below) <= min(*above, _COARSEST_SEDIMENTATION_MM) < max(above):
                joined[sample, fine] = coarse
    for row in (*points, *general):
        row.specimen = joined.get((row.sample_id, row.specimen), row.specimen)


def write(sample: SampleGroups) -> None:
    for result in sample.rows(schema.GRADING_RESULTS):
        (shares,) = sample.project.points(schema.GRADING_FRACTIONS, result)
        parts = {"_GRAV": "gravel", "_SAND": "sand", "_SILT": "silt", "_CLAY": "clay"}
        fractions = {
            heading: round(share, 1)
            for heading, name in (parts | {"_FINE": "fines"}).items()
            if (share := shares[f"iso_{name}_pct"]) is not None
        }
        shape = {"_UC": schema.UNIFORMITY_COEFFICIENT, "_CC": schema.CURVATURE_COEFFICIENT}
        sample.add("GRAG", result, rounded(result, shape), fractions, sample.remarks(result))
        for point in _grading_points(sample, result):
            sample.add("GRAT", result, point, sample.carried(result))


def _grading_points(sample: SampleGroups, result: Result) -> list[Result]:
    points = sample.project.points(schema.GRADING_POINTS, result)
    left_out = sample.project.points(schema.GRADING_POINTS_LEFT_OUT, result)
    points += [p for p in left_out if not p["from_hydrometer"] and p["measured_pct"] is not None]
    if "grading_duplicates_conflict" in codes(result):
        return []  # A size is a key. With one of its values dropped the curve would look sound.
    merged = "grading_duplicates_merged" in codes(result)
    by_size: dict[float, Result] = {}
    for point in points:
        mended = point["from_hydrometer"] or merged or not 0 <= point["measured_pct"] <= 100
        passing = point.get("passing_pct") if mended else point["measured_pct"]
        size = round(point["size_mm"], 8)
        kind = "HY" if point["from_hydrometer"] else None
        if passing is not None:
            by_size.setdefault(size, {"_SIZE": size, "_PERP": passing, "_TYPE": kind})
    return [by_size[size] for size in sorted(by_size)]


AGS = Ags(
    read=read,
    sample_groups=("GRAG", "GRAT", "GRAD"),
    usual={group: {"_SIZE": "size_mm", "_PERP": "passing_pct"} for group in ("GRAT", "GRAD")},
    same_specimens={"GRAG": "GRAT"},
    write=write,
)
