"""Direct shear tests."""

from schemas import common, gauges, strength
from schemas.fields import Label, Number, phrases
from schemas.model import ORIGIN, Input, Measurements, Table, outcome

# fmt: off
SHEAR_DISPLACEMENT_MM = Number("shear_displacement_mm", "Shear displacement", "mm", low=0, high=200,
    label=Label("Shear displacement", "剪切位移", decimals=2),
    spellings=("shear displacement", "horizontal displacement", "displacement", "剪切位移",
        "水平位移", *phrases("horizontal|shear", "deformation|movement", joint=" "), "剪切变形",
        "剪切位移量"))

SHEAR_BOX_COHESION_KPA = Number("shear_box_cohesion_kpa", "Cohesion in direct shear", "kPa",
    label=Label("Cohesion, direct shear", "直剪黏聚力", "c", decimals=1))
SHEAR_BOX_FRICTION_ANGLE_DEG = Number(
    "shear_box_friction_angle_deg", "Friction angle in direct shear", "°",
    label=Label("Friction angle, direct shear", "直剪内摩擦角", "φ", decimals=1))

SHEAR_FORCE_KN = Number("shear_force_kn", "Shear force on the box", "kN",
    spellings=("shear load", "horizontal force", "horizontal load", "剪力", "剪切力", "水平剪力",
        "水平力", "水平荷载"))
NORMAL_FORCE_KN = Number("normal_force_kn", "Normal force on the box", "kN",
    spellings=("normal load", "vertical force", "vertical load", "法向力", "垂直力", "法向荷载",
        "垂直荷载"))

DIRECT_SHEAR_READINGS = Measurements(
    "direct_shear_readings",
        "One row per shear-box specimen at failure, or per reading during shear",
    key=(common.SPECIMEN, common.TEST_TYPE, common.CONDITION),
    fields=(common.SPECIMEN, common.TEST_TYPE, strength.NORMAL_STRESS_KPA,
        strength.SHEAR_STRESS_KPA, SHEAR_DISPLACEMENT_MM, common.CONDITION))
DIRECT_SHEAR_INPUT = Input(
    "direct_shear", "specimen, or reading during shear", stored_in=(DIRECT_SHEAR_READINGS,),
    folded=(SHEAR_FORCE_KN, NORMAL_FORCE_KN, gauges.SHEAR_DIAL_MM, *gauges.RINGS),
    needs=(strength.NORMAL_STRESS_KPA, strength.SHEAR_STRESS_KPA))

REPORTED = (SHEAR_BOX_COHESION_KPA, SHEAR_BOX_FRICTION_ANGLE_DEG)

DIRECT_SHEAR_RESULTS = Table(
    "direct_shear_results", "One row per set of shear-box specimens",
    key=(common.SPECIMEN,),
    fields=outcome(common.TEST_TYPE, strength.COHESION_KPA, strength.FRICTION_ANGLE_DEG, common.R,
        common.N_POINTS, common.CONDITION, *strength.ADOPTED, *strength.LABS_OWN))

DIRECT_SHEAR_POINTS = Table(
    "direct_shear_points", "One row per shear-box specimen at failure",
    key=(common.SPECIMEN, common.POSITION),
    fields=(common.STATUS, strength.NORMAL_STRESS_KPA, strength.SHEAR_STRESS_KPA,
        SHEAR_DISPLACEMENT_MM, common.RULE, *ORIGIN, common.CONDITION))
