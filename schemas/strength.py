"""The fields of any test that gives a strength envelope."""

from schemas.fields import Label, Number

# fmt: off
NORMAL_STRESS_KPA = Number(
    "normal_stress_kpa", "Normal stress on the shear plane", "kPa", low=0, high=1e5,
    label=Label("Normal stress", "垂直压力", "σ", decimals=0),
    spellings=("normal stress", "normal pressure", "vertical stress", "vertical pressure",
        "pressure", "p", "σ", "σn", "σv", "sigma", "sigma n", "垂直压力", "法向应力", "正应力",
        "垂直应力", "竖向压力", "压力", "法向压力", "正压力", "垂直荷重"))
SHEAR_STRESS_KPA = Number(
    "shear_stress_kpa", "Shear stress; at failure, without a displacement", "kPa", low=0, high=1e5,
    label=Label("Shear stress", "剪应力", "τ", decimals=1),
    spellings=("shear stress", "shear strength", "τ", "τf", "tau", "剪应力", "剪切应力",
        "抗剪强度", "剪切强度"))

COHESION_KPA = Number("cohesion_kpa", "Cohesion c", "kPa",
    label=Label("Cohesion", "黏聚力", "c", decimals=1),
    spellings=("cohesion", "c", "黏聚力", "凝聚力", "内聚力", "cohesion intercept",
        "apparent cohesion"))
FRICTION_ANGLE_DEG = Number("friction_angle_deg", "Friction angle φ", "°", low=-90, high=90,
    label=Label("Friction angle", "内摩擦角", "φ", decimals=1),
    spellings=("friction angle", "angle of friction", "angle of internal friction",
        "internal friction angle", "φ", "phi", "内摩擦角", "摩擦角", "内磨擦角",
        "angle of shearing resistance", "angle of shear resistance", "phi angle"))

ADOPTED_COHESION_KPA = Number("adopted_cohesion_kpa",
    "The c that is printed and averaged: as fitted, or 0 where that is negative", "kPa",
    label=COHESION_KPA.label)
ADOPTED_FRICTION_ANGLE_DEG = Number("adopted_friction_angle_deg",
    "The φ that goes with it: as fitted, or that of the fit through the origin", "°",
    label=FRICTION_ANGLE_DEG.label)
LAB_COHESION_KPA = Number("lab_cohesion_kpa", "The lab's own c for the set", "kPa",
    label=Label("Lab's c", "试验室报告 c", decimals=1))
LAB_FRICTION_ANGLE_DEG = Number("lab_friction_angle_deg", "The lab's own φ for the set", "°",
    label=Label("Lab's φ", "试验室报告 φ", decimals=1))

# What a table's only specimen is called if the lab gave it no name: its pressure.
LONE_SPECIMEN = "@{} kPa"

FITTED = (COHESION_KPA, FRICTION_ANGLE_DEG)
ADOPTED = (ADOPTED_COHESION_KPA, ADOPTED_FRICTION_ANGLE_DEG)
LABS_OWN = (LAB_COHESION_KPA, LAB_FRICTION_ANGLE_DEG)
