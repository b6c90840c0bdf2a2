"""Shear-box tests in AGS, in and out."""

from typing import NamedTuple

from pipelines.export.ags import Ags, SampleGroups, rounded
from pipelines.kinds.envelopes.described import DESCRIBED_BY, Described, ShearTest
from pipelines.kinds.envelopes.exchange import report_envelope
from pipelines.readers.ags.delivery import Delivery
from pipelines.readers.cells.conditions import RESIDUAL
from schemas import direct_shear as schema
from schemas.common import TEST_TYPE
from schemas.strength import ADOPTED_COHESION_KPA, ADOPTED_FRICTION_ANGLE_DEG


class _Headings(NamedTuple):
    shear: str
    normal: str
    displacement: str
    cohesion: str
    angle: str

    def of(self, test: ShearTest) -> ShearTest:
        return test._replace(condition=RESIDUAL) if self is _RESIDUAL else test


_PEAK = _Headings("_PEAK", "_PVST", "_PDIS", "_PCOH", "_PHI")
_RESIDUAL = _Headings("_RES", "_RVST", "_RDIS", "_RCOH", "_RPHI")


def read(delivery: Delivery) -> None:
    described = Described(delivery, "SHBG", lambda code, _: code)
    for row in delivery.rows("SHBT"):
        applied, test = row.number("_NORM", "normal_stress_kpa"), described.stage(row)
        strengths = {at: row.measured(at.shear, "shear_stress_kpa") for at in (_PEAK, _RESIDUAL)}
        if test.condition == RESIDUAL and strengths[_RESIDUAL] and strengths[_PEAK]:
            test = test._replace(condition=None)  # A residual test's peak is no residual.
        for at, strength in strengths.items():
            if strength:
                # The box's area shrinks as it shears, which raises both stresses.
                normal = row.measured(at.normal, "normal_stress_kpa") or applied
                stresses = {"normal_stress_kpa": normal, "shear_stress_kpa": strength}
                if at is _PEAK or not row.damage:
                    delivery.add("direct_shear", row, **at.of(test)._asdict(), **stresses)
        if applied and not any(strengths.values()):
            delivery.note("ags_no_reading", row)
    for row in delivery.rows("SHBG"):
        test = described.general(row)
        if test.condition == RESIDUAL and row.text(_RESIDUAL.angle):
            test = test._replace(condition=None)
        for at in (_PEAK, _RESIDUAL):
            report_envelope(delivery, row, (at.cohesion, at.angle), "shear_box", at.of(test))


def write(sample: SampleGroups) -> None:
    for result in sample.rows(schema.DIRECT_SHEAR_RESULTS):
        at = _RESIDUAL if result["condition"] == RESIDUAL else _PEAK
        envelope = {
            "_TYPE": TEST_TYPE,
            at.cohesion: ADOPTED_COHESION_KPA,
            at.angle: ADOPTED_FRICTION_ANGLE_DEG,
        }
        state = {"_COND": result["condition"].upper()}
        sample.add("SHBG", result, state, rounded(result, envelope), sample.remarks(result))
        for point in sample.project.points(schema.DIRECT_SHEAR_POINTS, result):
            cells = {
                "_TESN": point["position"],
                "_NORM": point["normal_stress_kpa"],
                at.shear: point["shear_stress_kpa"],
                at.displacement: point["shear_displacement_mm"],
            }
            sample.add("SHBT", result, cells, sample.carried(result))


AGS = Ags(
    read=read,
    sample_groups=("SHBG", "SHBT"),
    other_groups=("ABBR",),
    usual={
        "SHBG": DESCRIBED_BY,
        "SHBT": {"_NORM": "normal_stress_kpa", _PEAK.shear: "shear_stress_kpa"},
    },
    same_specimens={"SHBG": "SHBT"},
    write=write,
    remarks={"shear_negative_cohesion": "c and phi are the fit through the origin"},
)
