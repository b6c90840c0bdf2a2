"""Quantities and labels that labs write and that are known to be no field."""

import re

from pipelines.readers.sheets.vocabulary.words import key, normal


def _any_of(phrases: str) -> str:
    """English phrases match as whole words, however they are spaced."""
    spaced = (re.escape(phrase).replace(r"\ ", r"[\W_]*") for phrase in phrases.split(", "))
    return "|".join(spaced)


_ENGLISH = _any_of(
    "optimum, mdd, omc, shrinkage, swell, swelling pressure, free swell, collapse, permeability, "
    "conductivity, resistivity, cbr, mcv, moisture condition, spt, n value, rqd, tcr, scr, ph, "
    "organic, loss on ignition, loi, sulphate, sulfate, chloride, carbonate, salinity, "
    "sensitivity, unconfined, ucs, vane, torvane, penetrometer, point load, activity, ocr, "
    "overconsolidation, poisson, young, shear modulus, elastic modulus, velocity, suction, "
    "relative density, density index, relative compaction, air voids, air content, "
    "consistency index, flow index, toughness, group index, absorption, repose, dilation, "
    "easting, northing, latitude, longitude, elevation, ground level, reduced level, chainage, "
    "offset, groundwater, water level, water table, water depth, thickness, recovery, "
    "of water, of solids, of voids, water density, moisture loss, coefficient of consolidation, "
    "volume compressibility, secondary compression, earth pressure, rate"
)
_CHINESE = (
    "最优|最佳|最大干|缩限|收缩|膨胀|湿陷|渗透|固结系数|灵敏度|无侧限|侧压力系数|有机质|烧失|含盐|易溶盐"
    "|酸碱|标贯|标准贯入|承载比|压实[度系]|密实度|相对密[度实]|含水比|坡角|休止角|泊松比|弹性模量|变形模量"
    "|回弹模量|基床|十字板|波速|电阻率|活动[度性]|超固结|次固结|吸水率|含[泥砂气]|坐标|[经纬]度|标高|高程"
    "|里程|水位|厚度|采取率|速率|(?<![含排])水分?的?(?:质量|重|密度)"
)
_OTHER_UNITS = r"[mµμu](?:g|mol|eq)/(?:kg|l)|ppm"
_QUANTITY = re.compile(rf"(?<![a-z])(?:{_ENGLISH}|{_OTHER_UNITS})s?(?![a-z])|{_CHINESE}")
_SYMBOL = re.compile(
    r"(?:k[0ovh]?|k20|st|c[vhα]|mv|n60|n63\.5|sl|ls|dr|rl|gwl|emax|emin|δz?s|δef|psh|water|t50|t90)"
    r"(?:\s*[(\[].*)?"
)
_LABEL = re.compile(
    r"(?:(?:test(?:ed)?|check(?:ed)?|approved|prepared|sampled|logged|reviewed|calculated) by"
    r"|client|customer|contractor|consultant|engineer|operator|technician|signature|signed|site"
    r"|location|address|laboratory|lab|contract|report|certificate|sheet|page|revision|status"
    r"|standard|specification|method|apparatus|equipment|balance|oven|machine|colou?r|odou?r"
    r"|source|material|geology|geological unit|formation|remarks?|notes?|comments?|serial|s/?n"
    r"|s[lr]|item|trial|determination|run|tin|can|container|dish|ring|mould|bottle|pycnometer"
    r"|sample type|cycle|stage|phase|weather|units?|symbol|(?:\w+ )?date(?: \w+){0,2})"
    r"(?:\W+(?:no|number|ref|id|name))?"
    r"|(?:委托|建设|施工|勘察|检测|试验|监理|送样)"
    r"(?:单位|人员?|者|员|方|依据|规程|标准|地点|环境|设备|仪器)"
    r"|(?:计算|校核|审核|复核|批准|记录|校对|制表|审定)[者人员]?|.{0,4}(?:日期|负责人)"
    r"|(?:工程|取样)(?:地点|部位)|(?:任务|委托|送样|检测)单号"
    r"|(?:铝?盒|称量盒|环刀|比重瓶|瓶|仪器|量力环|测力计|天平|烘箱|报告|记录)(?:编?号|名称|型号)"
    r"|加.?卸[载荷]|序号|备注|说明|颜色|单位|符号|地质时代|成因"
)
_LOCATION = re.compile(
    r"(?:sampl(?:e|ing)|exploratory|exploration|test|hole|borehole|boring)?loc(?:ation|n)?"
    r"(?:no|number|name|ref|reference|id|ofsampl(?:e|ing))?|sourceofsample|samplesource"
    r"|(?:[取采]样|取土|勘探)(?:地点|位置|点位?|部位)|位置|地点"
)


def names_another(text: str) -> bool:
    """Whether the text names a quantity that is no field."""
    text = normal(text).strip()
    return bool(_QUANTITY.search(text) or _SYMBOL.fullmatch(text))


def is_form_label(text: str) -> bool:
    """Whether the text is one of the labels that forms carry beside their measurements."""
    text = re.sub(r"(?<=[一-龥])\s+", "", " ".join(normal(text).split()))
    return _LABEL.fullmatch(text.strip(" .:#")) is not None


def is_location(header: str) -> bool:
    """Whether the header says where a sample was taken. Its cells may be boreholes, or places."""
    return _LOCATION.fullmatch(key(header)) is not None
