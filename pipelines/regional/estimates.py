"""Issue plastic limits from the regional models. An issued estimate keeps its version."""

import numpy as np

from geocore.plastic_limit import estimate
from pipelines.compute.chunk import Chunk
from pipelines.compute.frames import flag_text, stack
from pipelines.compute.gaps import near_missed, quarantined
from pipelines.compute.reduction import Frames, Reduction
from pipelines.regional.in_force import REFERENCE_VERSION, model_for, models_in_force
from schemas import regional as schema
from schemas.index import INDEX_MEASUREMENTS, LIMITS, PLASTIC_LIMIT_PCT, PLASTIC_LIMITS
from schemas.other import OTHER_RESULTS
from schemas.samples import SAMPLES

_BASIS = ["subject_key", "region", "ll_method", "liquid_limit_pct"]
_VALUES = ("plastic_limit_pct", "plastic_limit_low_pct", "plastic_limit_high_pct")


def compute(chunk: Chunk) -> Frames:
    wanted = chunk.database.frame(f"""SELECT {", ".join(_BASIS)}
        FROM internal.index_measurements t JOIN internal.samples s USING (subject_key)
        WHERE {chunk.holds()} AND {chunk.holds("s")}
            AND liquid_limit_pct IS NOT NULL AND pl_method IS NULL AND NOT non_plastic""")
    if wanted.empty:
        return {}
    gaps = {
        "plastic_limit_not_read": near_missed(chunk, PLASTIC_LIMIT_PCT),
        "limits_in_quarantine": quarantined(chunk, PLASTIC_LIMIT_PCT, LIMITS, PLASTIC_LIMITS),
    }
    issued = []
    for reason, keys in gaps.items():
        if (withheld := wanted["subject_key"].isin(keys)).any():
            issued.append(wanted[withheld].assign(status=reason, flags=""))
            wanted = wanted[~withheld]
    earlier = chunk.load(schema.PLASTIC_LIMIT_ESTIMATES)
    kept = earlier[earlier["status"] == "ok"].merge(wanted, on=_BASIS)
    wanted = wanted[~wanted["subject_key"].isin(kept["subject_key"])]
    models = models_in_force(chunk.database)
    for (region, method), rows in wanted.groupby(["region", "ll_method"], dropna=False):
        chosen = model_for(models, region, str(method)) if isinstance(region, str) else None
        if chosen is None:
            reason = "no_model_in_force" if isinstance(region, str) else "no_region_for_estimate"
            issued.append(rows.assign(status=reason, flags=""))
            continue
        version, model = chosen
        found = estimate(model, rows["liquid_limit_pct"].to_numpy())
        given = found.status == "ok"
        flags = {
            "reference_equation": given & (version == REFERENCE_VERSION),
            "estimate_ll_method_unknown": given & (method == "unknown"),
        }
        issued.append(
            rows.assign(
                status=found.status,
                flags=flag_text(flags),
                model_version=np.where(given, version, np.nan),
                **{name: getattr(found, name) for name in _VALUES},
            )
        )
    return {schema.PLASTIC_LIMIT_ESTIMATES: stack(kept, *issued)}


ESTIMATES = Reduction(
    compute,
    reads=(INDEX_MEASUREMENTS, SAMPLES, OTHER_RESULTS, schema.MODELS_IN_FORCE),
    writes=(schema.PLASTIC_LIMIT_ESTIMATES,),
    revision=2,
)
