"""Triaxial tests, as failure points or as readings during shear."""

from schemas import common, strength
from schemas.drainage import drainages
from schemas.fields import Choice, Count, Label, Number, Positive, Value
from schemas.model import ORIGIN, Fields, Input, Measurements, Rule, Table, outcome

# fmt: off
SIGMA3_KPA = Number("sigma3_kpa", "Cell pressure, less any back pressure", "kPa", low=0, high=1e5,
    label=Label("Cell pressure", "围压", "σ3", decimals=0),
    spellings=("sigma3", "σ3", "cell pressure", "confining pressure", "confining stress",
        "minor principal stress", "围压", "周围压力", "小主应力", "侧压力", "lateral pressure",
        "all round pressure", "围压力", "侧向压力", "最小主应力"))
SIGMA1_KPA = Positive("sigma1_kpa", "Major principal stress at failure", "kPa", high=3e5,
    label=Label("Major principal stress", "大主应力", "σ1", decimals=1),
    spellings=("sigma1", "σ1", "σ1f", "major principal stress", "大主应力"))
DEVIATOR_KPA = Number("deviator_kpa", "Deviator stress", "kPa", low=0, high=2e5,
    label=Label("Deviator stress", "主应力差", "σ1−σ3", decimals=1),
    spellings=("deviator", "deviator stress", "deviatoric stress", "σ1-σ3", "(σ1-σ3)f",
        "σd", "sigma d", "stress difference",
        "sigma1-sigma3", "principal stress difference", "q", "qf", "主应力差", "偏应力", "偏差应力",
        "corrected deviator stress", "σ1'-σ3'", "σ'1-σ'3", "应力差",
        "corrected max deviator stress", "corrected maximum deviator stress"))
PORE_PRESSURE_KPA = Number(
    "pore_pressure_kpa", "Pore pressure, on the same datum as σ3", "kPa", low=-5000, high=1e5,
    label=Label("Pore pressure", "孔隙水压力", "u", decimals=1),
    spellings=("pore pressure", "pore water pressure", "pwp", "u", "uf", "孔隙水压力", "孔隙压力",
        "孔压", "孔隙水压"))
BACK_PRESSURE_KPA = Number(
    "back_pressure_kpa", "Back pressure; it is taken off the others", "kPa", low=0, high=1e5,
    spellings=("反压", "反压力"))
AXIAL_STRAIN_PCT = Number("axial_strain_pct", "Axial strain", "%", low=0, high=60,
    label=Label("Axial strain", "轴向应变", "ε1", decimals=1),
    spellings=("axial strain", "strain", "ε", "ε1", "εa", "轴向应变", "应变", "eps a", "ε axial"))
AXIAL_DISPLACEMENT_MM = Number(
    "axial_displacement_mm", "Axial shortening during shear", "mm", low=0, high=500,
    label=Label("Axial displacement", "轴向变形", decimals=2),
    spellings=("axial displacement", "axial deformation", "轴向变形", "轴向位移"))
AXIAL_LOAD_KN = Number(
    "axial_load_kn", "Axial load beyond the cell pressure", "kN", low=0, high=5000,
    label=Label("Axial load", "轴向荷载", decimals=3),
    spellings=("axial load", "axial force", "轴向荷载", "轴向力"))
VOLUME_CHANGE_CM3 = Number(
    "volume_change_cm3", "Volume lost during shear", "cm³", low=-1e4, high=1e4,
    label=Label("Volume change", "体积变化", "ΔV", decimals=2),
    spellings=("volume change", "δv", "体积变化", "排水量"))
CONSOLIDATION_VOLUME_CM3 = Number(
    "consolidation_volume_cm3", "Volume lost before shear", "cm³", low=-1e4, high=1e4,
    label=Label("Volume lost before shear", "固结排水量", decimals=2),
    spellings=("固结排水量", "固结体变"))

TOTAL_COHESION_KPA = Number("total_cohesion_kpa", "Triaxial cohesion in total stress", "kPa",
    label=Label("Cohesion, triaxial total", "三轴总应力黏聚力", "c", decimals=1))
TOTAL_FRICTION_ANGLE_DEG = Number(
    "total_friction_angle_deg", "Triaxial friction angle in total stress", "°",
    label=Label("Friction angle, triaxial total", "三轴总应力内摩擦角", "φ", decimals=1))
EFFECTIVE_COHESION_KPA = Number(
    "effective_cohesion_kpa", "Triaxial cohesion in effective stress", "kPa",
    label=Label("Cohesion, triaxial effective", "三轴有效黏聚力", "c′", decimals=1))
EFFECTIVE_FRICTION_ANGLE_DEG = Number(
    "effective_friction_angle_deg", "Triaxial friction angle in effective stress", "°",
    label=Label("Friction angle, triaxial effective", "三轴有效内摩擦角", "φ′", decimals=1))
STRESS_BASIS = Choice("stress_basis", "The stresses used",
    label=Label("Stresses", "应力类型"),
    values=(Value("total", "total", "总应力"), Value("effective", "effective", "有效应力")))
UNDRAINED_STRENGTH_KPA = Number(
    "undrained_strength_kpa", "cu: half the deviator stress; of a set, the mean", "kPa", low=0,
    label=Label("Undrained strength", "不排水抗剪强度", "cu", decimals=1),
    spellings=("cu", "su", "undrained shear strength", "undrained cohesion", "不排水抗剪强度",
        "不排水强度", "不排水剪切强度"))
N_CIRCLES = Count(
    "n_circles", "Mohr circles in the set", label=Label("Circles", "应力圆数", decimals=0))
N_POINTS_REMOVED = Count("n_points_removed", "Tangent points dropped as outliers",
    label=Label("Points removed", "剔除点数", decimals=0))
CENTRE_KPA = Number("centre_kpa", "Centre of the Mohr circle", "kPa")
RADIUS_KPA = Number("radius_kpa", "Radius of the Mohr circle", "kPa")
SKEMPTON_AF = Number("skempton_af", "Skempton's A at failure, with B = 1")

EXCESS_PORE_PRESSURE_KPA = Number(
    "excess_pore_pressure_kpa", "Rise of the pore pressure since shearing began", "kPa",
    spellings=("δu", "δuf", "delta u", "du", "pore pressure change", "change in pore pressure",
        "孔压增量", "孔隙水压力增量", "超孔隙水压力", "超孔压"))
INITIAL_PORE_PRESSURE_KPA = Number("initial_pore_pressure_kpa",
    "Pore pressure when shearing began; it stands in for the back pressure", "kPa",
    spellings=("initial pore water pressure", "initial pwp", "u0", "uo", "ui", "初始孔压",
        "初始孔隙水压力", "初始孔隙压力", "起始孔压", "剪前孔压"))
EFFECTIVE_SIGMA3_KPA = Number("effective_sigma3_kpa", "Minor effective principal stress", "kPa",
    spellings=("σ'3", "σ'3f", "σ3f'", "σ3'f", "sigma'3", "σ3 eff", "sigma3 eff"))
EFFECTIVE_SIGMA1_KPA = Number("effective_sigma1_kpa", "Major effective principal stress", "kPa",
    spellings=("σ'1", "σ'1f", "σ1'f", "sigma'1", "σ1 eff", "sigma1 eff"))
_PRINCIPAL = (("σ1", "σ3"), ("sigma1", "sigma3"), ("s1", "s3"))
_PRIMED = (("σ1'", "σ3'"), ("σ'1", "σ'3"), ("sigma1'", "sigma3'"))


def _halves(sign: str, *pairs: tuple[str, str]) -> tuple[str, ...]:
    forms = ("({})/2", "({})f/2", "1/2({})", "0.5({})")
    return tuple(form.format(sign.join(pair)) for pair in pairs for form in forms)


HALF_DEVIATOR_KPA = Number("half_deviator_kpa", "t = (σ1 − σ3)/2, the circle's radius", "kPa",
    spellings=(*_halves("-", *_PRINCIPAL, *_PRIMED), "t", "tf", "q/2", "half deviator stress",
        "deviator stress/2", "应力圆半径", "主应力差/2"))
HALF_SUM_KPA = Number("half_sum_kpa", "s = (σ1 + σ3)/2, the circle's centre", "kPa",
    spellings=(*_halves("+", *_PRINCIPAL), "s", "应力圆圆心"))
EFFECTIVE_HALF_SUM_KPA = Number("effective_half_sum_kpa", "s′ = (σ1′ + σ3′)/2", "kPa",
    spellings=_halves("+", *_PRIMED))

# Flags of tests whose stored pressures have an unknown datum.
NO_TOTAL_STRESS = ("back_pressure_unknown", "effective_stresses_only")

# Only the strength of a UU specimen means anything without its cell pressure.
_CELL_PRESSURE: list[Fields] = [(SIGMA3_KPA,), (common.TEST_TYPE, DEVIATOR_KPA)]
_CELL_PRESSURE_BLANK = Rule("missing_value", SIGMA3_KPA, "is blank, and the test is not UU",
    lambda rows: rows["sigma3_kpa"].isna() & (drainages(rows["test_type"]) != "UU"))

TRIAXIAL_READINGS = Measurements(
    "triaxial_readings", "One row per triaxial specimen or stage at failure",
    key=(common.SPECIMEN, common.TEST_TYPE, common.CONDITION), used_by="internal.mohr_circles o",
    fields=(common.SPECIMEN, common.TEST_TYPE, SIGMA3_KPA, SIGMA1_KPA, DEVIATOR_KPA,
        PORE_PRESSURE_KPA, common.CONDITION))
TRIAXIAL_INPUT = Input(
    "triaxial", "specimen or stage", stored_in=(TRIAXIAL_READINGS,),
    folded=(BACK_PRESSURE_KPA, INITIAL_PORE_PRESSURE_KPA, EXCESS_PORE_PRESSURE_KPA,
        EFFECTIVE_SIGMA3_KPA, EFFECTIVE_SIGMA1_KPA, HALF_DEVIATOR_KPA, HALF_SUM_KPA,
        EFFECTIVE_HALF_SUM_KPA),
    needs=(_CELL_PRESSURE, [(SIGMA1_KPA,), (DEVIATOR_KPA,)]),
    rules=(
        _CELL_PRESSURE_BLANK,
        Rule("sigma1_not_above_sigma3", SIGMA1_KPA, "does not exceed sigma3_kpa",
            lambda rows: rows["sigma1_kpa"] <= rows["sigma3_kpa"]),
        Rule("deviator_disagrees", DEVIATOR_KPA, "is not sigma1_kpa − sigma3_kpa",
            lambda rows: (rows["sigma1_kpa"] - rows["sigma3_kpa"] - rows["deviator_kpa"]).abs()
                > 1.5 + 0.01 * rows["deviator_kpa"])))

STRESS_STRAIN_READINGS = Measurements(
    "stress_strain_readings", "One row per reading during triaxial shear",
    key=(common.SPECIMEN, common.TEST_TYPE, common.CONDITION), used_by="internal.mohr_circles o",
    fields=(common.SPECIMEN, common.TEST_TYPE, SIGMA3_KPA, AXIAL_STRAIN_PCT, AXIAL_DISPLACEMENT_MM,
        common.HEIGHT_MM, DEVIATOR_KPA, AXIAL_LOAD_KN, common.DIAMETER_MM, VOLUME_CHANGE_CM3,
        CONSOLIDATION_VOLUME_CM3, PORE_PRESSURE_KPA, common.CONDITION))
STRESS_STRAIN_INPUT = Input(
    "stress_strain", "reading during triaxial shear", stored_in=(STRESS_STRAIN_READINGS,),
    needs=([*_CELL_PRESSURE, (common.TEST_TYPE, AXIAL_LOAD_KN)],
        [(AXIAL_STRAIN_PCT,), (AXIAL_DISPLACEMENT_MM, common.HEIGHT_MM)],
        [(DEVIATOR_KPA,), (AXIAL_LOAD_KN, common.DIAMETER_MM)]),
    rules=(_CELL_PRESSURE_BLANK,))

REPORTED = (TOTAL_COHESION_KPA, TOTAL_FRICTION_ANGLE_DEG, EFFECTIVE_COHESION_KPA,
    EFFECTIVE_FRICTION_ANGLE_DEG, UNDRAINED_STRENGTH_KPA)

TRIAXIAL_FAILURE_RESULTS = Table(
    "triaxial_failure_results",
        "One row per triaxial specimen or stage with stress–strain readings",
    key=(common.SPECIMEN, common.STAGE), repeats_flags=True,
    fields=outcome(common.TEST_TYPE, common.RULE, SIGMA3_KPA, AXIAL_STRAIN_PCT, DEVIATOR_KPA,
        PORE_PRESSURE_KPA, SKEMPTON_AF, common.CONDITION))

STRESS_STRAIN_POINTS = Table(
    "stress_strain_points", "One row per stress–strain reading, corrected for area",
    key=(common.SPECIMEN, common.STAGE, common.POSITION),
    fields=(AXIAL_STRAIN_PCT, DEVIATOR_KPA, PORE_PRESSURE_KPA, *ORIGIN))

TRIAXIAL_RESULTS = Table(
    "triaxial_results", "One row per set of Mohr circles and stress basis",
    key=(common.SPECIMEN, STRESS_BASIS),
    fields=outcome(common.TEST_TYPE, strength.COHESION_KPA, strength.FRICTION_ANGLE_DEG, common.R,
        UNDRAINED_STRENGTH_KPA, N_CIRCLES, common.N_POINTS, N_POINTS_REMOVED, common.CONDITION,
        *strength.ADOPTED, *strength.LABS_OWN))

UNDRAINED_STRENGTHS = Table(
    "undrained_strengths", "One row per specimen or stage of a UU set",
    key=(common.SPECIMEN, STRESS_BASIS, common.POSITION), repeats_flags=True,
    fields=(common.FLAGS, common.TEST_TYPE, common.CONDITION, SIGMA3_KPA, UNDRAINED_STRENGTH_KPA,
        *ORIGIN))

MOHR_CIRCLES = Table(
    "mohr_circles", "One row per Mohr circle at failure",
    key=(common.SPECIMEN, STRESS_BASIS, common.POSITION),
    fields=(CENTRE_KPA, RADIUS_KPA, *ORIGIN, common.CONDITION))

TANGENT_POINTS = Table(
    "tangent_points", "One row per point where a common tangent touches a Mohr circle",
    key=(common.SPECIMEN, STRESS_BASIS, common.POSITION),
    fields=(strength.NORMAL_STRESS_KPA, strength.SHEAR_STRESS_KPA, common.USED))
