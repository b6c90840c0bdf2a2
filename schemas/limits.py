"""Cone and cup tests."""

from schemas import common, index
from schemas.fields import Label, Number, Positive, Text, Truth
from schemas.model import ORIGIN, Input, Measurements, Table, outcome

# fmt: off
PENETRATION_MM = Positive("penetration_mm", "Cone penetration", "mm", high=50,
    spellings=("penetration", "cone penetration", "penetration depth", "圆锥下沉深度", "下沉深度",
        "入土深度", "锥入深度", "圆锥入土深度",
        "depth of penetration", "锥体下沉深度", "圆锥沉入深度"))
BLOWS = Positive("blows", "Blows that closed the groove in the cup", high=200,
    spellings=("number of blows", "no of blows", "blow count", "击数", "number of taps",
        "no of taps", "落击次数", "击次"))
SANDY = Truth("sandy", "Whether the 100 g cone's plastic limit is read on the curve for sandy soil",
    spellings=("砂类土",))

LIQUID_LIMIT_17MM_PCT = Positive(
    "liquid_limit_17mm_pct", "Liquid limit at 17 mm with the 76 g cone", "%",
    label=Label("Liquid limit at 17 mm", "17 mm 液限", "wL17", decimals=1))
LIQUID_LIMIT_10MM_PCT = Positive(
    "liquid_limit_10mm_pct", "Liquid limit at 10 mm with the 76 g cone", "%",
    label=Label("Liquid limit at 10 mm", "10 mm 液限", "wL10", decimals=1))
AXES = Text("axes", "The axes on which the line is straight")
LIQUID_READING = Number(
    "liquid_reading", "Penetration in mm, or blows, at which the liquid limit is read")
PLASTIC_DEPTH_MM = Number(
    "plastic_depth_mm", "Penetration at which the plastic limit is read", "mm")
LINE_START_READING = Number(
    "line_start_reading", "Penetration in mm, or blows, at the line's start")
LINE_START_PCT = Number("line_start_pct", "Water content at the line's start", "%")
LINE_END_READING = Number("line_end_reading", "Penetration in mm, or blows, at the line's end")
LINE_END_PCT = Number("line_end_pct", "Water content at the line's end", "%")
WETTEST_DEPTH_MM = Number("wettest_depth_mm", "Penetration of the wettest point", "mm")
WETTEST_PCT = Number("wettest_pct", "Water content of the wettest point", "%")
CHECK_LOW_PCT = Number(
    "check_low_pct", "The lower of the two check lines at the plastic depth", "%")
CHECK_HIGH_PCT = Number(
    "check_high_pct", "The higher of the two check lines at the plastic depth", "%")

LIMIT_POINTS = Measurements(
    "limit_points", "One row per cone or cup point",
    fields=(common.SPECIMEN, PENETRATION_MM, BLOWS, index.WATER_CONTENT_PCT, *index.MASSES,
        index.LL_METHOD, SANDY, index.CUSTOMARY_LL_METHOD))
LIMIT_POINTS_INPUT = Input(
    "limit_points", "cone or cup point", stored_in=(LIMIT_POINTS,),
    needs=([(PENETRATION_MM,), (BLOWS,)], [(index.WATER_CONTENT_PCT,), (index.WET_WITH_TIN_G,
        index.DRY_WITH_TIN_G, index.TIN_MASS_G), (index.WET_MASS_G, common.DRY_MASS_G)]),
    rules=index.MASS_RULES)

REPORTED = (LIQUID_LIMIT_17MM_PCT,)

LIMIT_RESULTS = Table(
    "limit_results", "One row per cone or cup test",
    key=(index.LL_METHOD,), repeats_flags=True,
    fields=outcome(index.LIQUID_LIMIT_PCT, index.PLASTIC_LIMIT_PCT, LIQUID_LIMIT_10MM_PCT,
        LIQUID_LIMIT_17MM_PCT, common.N_POINTS, common.R, AXES, LIQUID_READING, PLASTIC_DEPTH_MM,
        LINE_START_READING, LINE_START_PCT, LINE_END_READING, LINE_END_PCT, WETTEST_DEPTH_MM,
        WETTEST_PCT, CHECK_LOW_PCT, CHECK_HIGH_PCT))

LIMIT_RESULT_POINTS = Table(
    "limit_result_points", "One row per point of a cone or cup test",
    key=(index.LL_METHOD, common.POSITION),
    fields=(PENETRATION_MM, BLOWS, index.WATER_CONTENT_PCT, common.USED, *ORIGIN))
