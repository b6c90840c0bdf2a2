"""Strata in AGS, in and out."""

from pipelines.export.ags import Ags
from pipelines.export.ags_file import AgsFile
from pipelines.export.project import Project, grouped
from pipelines.readers.ags.delivery import Delivery
from pipelines.readers.ags.rows import Row
from schemas.strata import STRATA


def read(delivery: Delivery) -> None:
    for row in delivery.rows("GEOL"):
        top, base = row.number("_TOP", "top_m"), row.number("_BASE", "base_m")
        if not row.damage and (not layer_name(row) or base is None):
            delivery.note("ags_unnamed_stratum", row)
        else:
            stratum = {
                "borehole": row.borehole,
                "layer": layer_name(row),
                "top_m": top,
                "base_m": base,
            }
            delivery.record("strata", row, stratum)


def layer_name(row: Row) -> str | None:
    return row.name("_GEOL", "layer") or row.name("_LEG", "layer")


def write(file: AgsFile, project: Project) -> None:
    for borehole, layers in grouped(project.rows(STRATA), "borehole").items():
        above, seen = 0.0, set()
        for row in sorted(layers, key=lambda row: (row["base_m"], row["layer"])):
            top, above = above if row["top_m"] is None else row["top_m"], row["base_m"]
            if (top, above) not in seen:  # the two depths are the row's key
                seen.add((top, above))
                stratum = {"_TOP": top, "_BASE": above, "_GEOL": row["layer"]}
                file.add("GEOL", {"LOCA_ID": borehole}, stratum)


AGS = Ags(
    read=read,
    other_groups=("GEOL",),
    usual={"GEOL": {"_GEOL": "layer", "_TOP": "top_m", "_BASE": "base_m"}},
    write_boreholes=write,
)
