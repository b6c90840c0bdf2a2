"""Failure points and envelopes of triaxial tests."""

import numpy as np

from geocore.triaxial import TriaxialOptions, envelope_batch, failure_point_batch
from pipelines.compute.chunk import Chunk
from pipelines.compute.frames import (
    flag_text,
    has_flag,
    latest,
    reason_flags,
    stack,
)
from pipelines.compute.grouped import GroupedRows
from pipelines.compute.reduction import Frames, Reduction
from pipelines.kinds.envelopes.design import for_design
from pipelines.kinds.envelopes.sets import (
    SAME_PRESSURE,
    SAMPLE_TEST,
    envelope_sets,
    gathered,
    named_apart,
)
from schemas import triaxial as schema
from schemas.drainage import NOT_UNDERSTOOD, drainage, drainages, is_anisotropic
from schemas.reported import REPORTED_VALUES


def _for_readings(test_type: str) -> str:
    """The type as `failure_point_batch` knows it."""
    known = drainage(test_type).removeprefix(NOT_UNDERSTOOD)
    return f"CA{known[1:]}" if is_anisotropic(test_type) else known


def failure_points(chunk: Chunk) -> Frames:
    rows = named_apart(gathered(chunk, chunk.load(schema.STRESS_STRAIN_READINGS), "sigma3_kpa"))
    if rows.empty:
        return {}
    stages = GroupedRows.of(rows, "specimen").stages("sigma3_kpa", SAME_PRESSURE)
    sigma3 = stages.rows.groupby(list(stages.key), sort=False)["sigma3_kpa"].median().to_numpy()
    failure = failure_point_batch(
        stages.offsets,
        axial_strain_pct=stages["axial_strain_pct"],
        displacement_mm=stages["axial_displacement_mm"],
        deviator_kpa=stages["deviator_kpa"],
        axial_load_kn=stages["axial_load_kn"],
        pore_pressure_kpa=stages["pore_pressure_kpa"],
        volume_change_cm3=stages["volume_change_cm3"],
        sigma3_kpa=sigma3,
        height_mm=stages.first("height_mm"),
        diameter_mm=stages.first("diameter_mm"),
        consolidation_volume_cm3=stages.first("consolidation_volume_cm3"),
        test_type=list(map(_for_readings, stages.first("test_type"))),
        options=chunk.settings.of(TriaxialOptions),
    )
    return {
        schema.TRIAXIAL_FAILURE_RESULTS: stages.results(failure, "test_type", "condition").assign(
            sigma3_kpa=sigma3
        ),
        schema.STRESS_STRAIN_POINTS: stages.rows.assign(
            position=stages.position,
            axial_strain_pct=failure.curve_strain_pct,
            deviator_kpa=failure.curve_deviator_kpa,
        ),
    }


def _envelopes(chunk: Chunk, sets: GroupedRows, basis: str) -> Frames:
    kinds = sets.first("drainage")
    envelope = envelope_batch(
        sets["sigma3_kpa"],
        sets["sigma1_kpa"],
        sets.offsets,
        pore_pressure_kpa=sets["pore_pressure_kpa"] if basis == "effective" else None,
        deviator_kpa=sets["deviator_kpa"],
        test_type=kinds,
        options=chunk.settings.of(TriaxialOptions),
    )
    results = sets.results(envelope, "test_type", "condition").assign(stress_basis=basis)
    perhaps_drained = (kinds == NOT_UNDERSTOOD) & ~np.isnan(envelope.undrained_strength_kpa)
    results.loc[perhaps_drained, "undrained_strength_kpa"] = np.nan
    results["flags"] += flag_text({"drainage_not_understood": perhaps_drained})
    if basis == "total":
        # Back pressure cancels out of effective stresses, but would shift every total circle.
        for code in schema.NO_TOTAL_STRESS:
            shifted = has_flag(results["flags"], code)
            results.loc[shifted, ["cohesion_kpa", "friction_angle_deg"]] = np.nan
            results.loc[shifted, "status"] = code
    counts = np.diff(envelope.tangent_offsets)
    owners = results[["subject_key", "specimen", "stress_basis"]]
    tangents = GroupedRows(
        owners.loc[owners.index.repeat(counts)], envelope.tangent_offsets, sets.key
    )
    circles = sets.rows.assign(
        stress_basis=basis,
        position=sets.position,
        centre_kpa=envelope.centre_kpa,
        radius_kpa=envelope.radius_kpa,
        undrained_strength_kpa=envelope.radius_kpa,
    )
    has_cu = (circles["drainage"] == "UU") & (envelope.radius_kpa > 0) & (basis == "total")
    return {
        schema.TRIAXIAL_RESULTS: for_design(chunk, results, f"{basis}_"),
        schema.MOHR_CIRCLES: circles,
        schema.UNDRAINED_STRENGTHS: circles[has_cu],
        schema.TANGENT_POINTS: tangents.rows.assign(
            position=tangents.position,
            normal_stress_kpa=envelope.tangent_normal_kpa,
            shear_stress_kpa=envelope.tangent_shear_kpa,
            used=~envelope.tangent_dropped,
        ),
    }


def triaxial(chunk: Chunk) -> Frames:
    circles, failures = (
        gathered(chunk, chunk.load(schema.TRIAXIAL_READINGS), "sigma3_kpa"),
        chunk.load(schema.TRIAXIAL_FAILURE_RESULTS),
    )
    if len(failures):
        failures["flags"] += reason_flags(failures["status"].to_numpy())
        both = stack(circles.assign(raw=False), failures.assign(raw=True))
        # Specimens of one source may come on several nights: rank the sources, not the rows.
        source = both.groupby([*SAMPLE_TEST, "raw"])["delivery"].transform("max")
        circles = both.loc[latest(both.assign(delivery=source), SAMPLE_TEST).index]
    if circles.empty:
        return {}
    sigma1 = circles["sigma3_kpa"] + circles["deviator_kpa"]
    circles["sigma1_kpa"] = circles["sigma1_kpa"].fillna(sigma1)
    # A drained test's pore pressure is its back pressure, which is no part of the total stress.
    circles["drainage"] = drainages(circles["test_type"])
    drained = circles["drainage"] == "CD"
    back_pressure = circles["pore_pressure_kpa"].fillna(0).where(drained, 0)
    circles["sigma3_kpa"] -= back_pressure
    circles["sigma1_kpa"] -= back_pressure
    circles["pore_pressure_kpa"] = circles["pore_pressure_kpa"].mask(drained, 0)
    circles["deviator_kpa"] = (circles["sigma1_kpa"] - circles["sigma3_kpa"]).fillna(
        circles["deviator_kpa"]
    )
    tables = ("triaxial_readings", "stress_strain_readings")
    sets = envelope_sets(chunk, circles, tables, "sigma3_kpa", "deviator_kpa", "pore_pressure_kpa")
    measured = sets.take(np.flatnonzero(sets.any(~np.isnan(sets["pore_pressure_kpa"]))))
    total, effective = _envelopes(chunk, sets, "total"), _envelopes(chunk, measured, "effective")
    return {table: stack(total[table], effective[table]) for table in total}


FAILURE_POINTS = Reduction(
    failure_points,
    reads=(schema.STRESS_STRAIN_READINGS,),
    writes=(schema.TRIAXIAL_FAILURE_RESULTS, schema.STRESS_STRAIN_POINTS),
    settings=("triaxial",),
    revision=3,
)
TRIAXIAL = Reduction(
    triaxial,
    reads=(schema.TRIAXIAL_READINGS, schema.TRIAXIAL_FAILURE_RESULTS, REPORTED_VALUES),
    writes=(
        schema.TRIAXIAL_RESULTS,
        schema.MOHR_CIRCLES,
        schema.TANGENT_POINTS,
        schema.UNDRAINED_STRENGTHS,
    ),
    settings=("triaxial",),
    revision=4,
)
