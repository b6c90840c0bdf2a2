"""The layers of each borehole."""

from schemas import common
from schemas.fields import Label, Number
from schemas.model import Input, Measurements, exceeds

# fmt: off
TOP_M = Number("top_m", "Depth to the top of the layer", "m", low=0, high=3000,
    label=Label("Top", "层顶深度", decimals=2),
    spellings=("top", "from", "layer top", "samp top", "层顶深度", "层顶埋深", "顶深", "起始", "起",
        "自", "从", "顶", "上", "depth to top", "顶深度", "取样顶深度",
        "start depth", "取样顶深",
        "upper depth", "顶部深度", "取样起始深度"))
BASE_M = Number("base_m", "Depth to the base of the layer", "m", low=0, high=3000,
    label=Label("Base", "层底深度", decimals=2),
    spellings=("base", "bottom", "to", "layer base", "layer bottom", "samp base", "层底深度",
        "层底埋深", "底深", "终止", "止", "至", "到", "底", "下", "底深度", "取样底深度",
        "end depth", "取样底深", "depth to base", "depth to bottom",
        "lower depth", "底部深度", "取样终止深度"))

STRATA = Measurements(
    "strata", "One row per layer of a borehole; with no top, it starts at the base above",
    scope="borehole",
    fields=(common.LAYER, TOP_M, BASE_M))
STRATA_INPUT = Input(
    "strata", "layer of a borehole", stored_in=(STRATA,),
    needs=(common.LAYER, BASE_M),
    rules=(exceeds("top_below_base", TOP_M, BASE_M),))
