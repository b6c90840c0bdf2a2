"""Soil names."""

from schemas import common
from schemas.fields import Choice, Coded, Label, Text, Value
from schemas.model import Table

# fmt: off
SOIL_NAME = Text("soil_name", "The lab's name for the soil",
    label=Label("Lab's soil name", "试验室定名"),
    spellings=("soil type", "soil description", "description", "classification", "uscs", "土名",
        "定名", "土样名称", "土的名称", "岩土名称", "土类名称", "土样定名", "室内定名", "土定名",
        "分类定名", "土的分类", "土样分类", "工程分类", "土的工程分类", "分类名称", "土分类名称",
        "土的分类与定名", "土样分类与定名", "土类", "group symbol", "soil group", "岩性"))
NAME_ZH = Text("name_zh", "Name by the project's practice, in Chinese",
    label=Label("Soil name (Chinese)", "定名"))
NAME_EN = Text("name_en", "Name by the project's practice, in English",
    label=Label("Name", "定名（英文）"))
NAME_BASIS = Choice("name_basis", "The standard that the project's practice names soils by",
    label=Label("Named by", "定名依据"),
    values=(Value("GB 50021"), Value("BS 5930"), Value("USCS")))
NAME_STATUS = Coded("name_status", "`ok`, or why there is no name by the project's practice",
    label=Label("Name status", "定名状态"))
GB50021_ZH = Text("gb50021_zh", "Name by GB 50021, in Chinese",
    label=Label("GB 50021 name (Chinese)", "土的定名"))
GB50021_EN = Text(
    "gb50021_en", "Name by GB 50021, in English", label=Label("GB 50021 name", "土的定名（英文）"))
CONSISTENCY_ZH = Text("consistency_zh", "Consistency by IL, in Chinese",
    label=Label("Consistency (Chinese)", "稠度状态"))
CONSISTENCY_EN = Text("consistency_en", "Consistency by IL, in English",
    label=Label("Consistency", "稠度状态（英文）"))
COMPRESSIBILITY_ZH = Text("compressibility_zh", "Compressibility by a1-2, in Chinese",
    label=Label("Compressibility (Chinese)", "压缩性"))
COMPRESSIBILITY_EN = Text("compressibility_en", "Compressibility by a1-2, in English",
    label=Label("Compressibility", "压缩性（英文）"))
USCS = Text("uscs", "USCS group symbol", label=Label("USCS symbol", "USCS 分类"))
GB50021_STATUS = Coded("gb50021_status", "`ok`, or why there is no GB 50021 name",
    label=Label("GB 50021 status", "GB 50021 状态", "GB 50021"))
USCS_STATUS = Coded("uscs_status", "`ok`, or why there is no USCS symbol",
    label=Label("USCS status", "USCS 状态", "USCS"))

SOIL_NAMES = Table(
    "soil_names", "One row per sample with index data or a grading",
    repeats_flags=True,
    fields=(common.STATUS, common.FLAGS, GB50021_ZH, GB50021_EN, USCS, CONSISTENCY_ZH,
        CONSISTENCY_EN, COMPRESSIBILITY_ZH, COMPRESSIBILITY_EN, GB50021_STATUS, USCS_STATUS,
        NAME_ZH, NAME_EN, NAME_BASIS, NAME_STATUS))
