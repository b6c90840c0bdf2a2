"""The fields that several kinds of test share."""

from schemas.fields import (
    Choice,
    Coded,
    Count,
    Flags,
    Label,
    Number,
    Positive,
    Text,
    Truth,
    Value,
    phrases,
)

# fmt: off
PROJECT = Text("project", "The project that the sample or group belongs to",
    label=Label("Project", "工程"),
    spellings=("project id", "project no", "project number", "project code", "project ref",
        "proj id", "job", "job no", "job number", "job ref", "工程编号", "项目编号", "工程代号",
        "工程号", "工程", "项目",
        "contract no", "contract number", "contract ref", "job code", "工程代码", "项目代码"))
SAMPLE_ID = Text("sample_id", "The sample's id within its project",
    label=Label("Sample", "土样编号"),
    spellings=("sample", "sample no", "sample number", "sample ref", "sample reference",
        "sample name", "sample code", "samp id", "field sample no", "field no", "field id",
        "土样编号", "原编号", "野外土样编号", "野外编号", "试样编号", "样品编号", "取样编号",
        "现场编号", "送样编号", "土样号", "样号", "试样号", "样品号", "原样编号", "原土样编号",
        "土样原编号", "野外样号", "土号", "委托编号", "钻孔及土样编号", "孔号及土号", "送样号",
        "原始编号", "样品原编号", "钻孔土样编号", "孔号-样号", "土样野外编号",
        "samp ref", "取土编号", "土样号码", "sample/specimen", "来样编号", "样本编号", "原样号",
        "委托样品编号", *phrases("土样|试样|样品", "编码|代号")))
SPECIMEN = Text(
    "specimen", "The specimen; in a strength result, the set that makes one envelope", default="1",
    label=Label("Specimen", "试件编号"),
    spellings=("specimen id", "specimen no", "specimen number", "specimen ref", "spec ref",
        "试件编号", "试件号", "试件",
        "试样编号", "试样号"))
REGION = Text("region", "The region whose plastic-limit model the sample joins",
    label=Label("Region", "地区"),
    spellings=("地区", "区域"))
BOREHOLE = Text("borehole", "The borehole or trial pit",
    label=Label("Borehole", "钻孔编号"),
    spellings=("borehole id", "borehole no", "borehole number", "borehole ref", "bh", "bh no",
        "bh id", "hole", "hole id", "hole no", "boring", "boring no", "boring id", "loca id",
        "location id", "exploratory hole", "location ref", "trial pit", "test pit", "tp",
        "exploration", "钻孔编号", "孔号", "钻孔号", "钻孔", "勘探点编号", "勘探孔编号", "勘探点号",
        "取样孔号", "取土孔号", "勘探孔号", "钻探编号", "探井编号",
        "bore no", "bore", "pit no", "drill hole", "test hole", "point id", "探坑编号",
        "钻孔名称",
        "勘探孔", "pit ref", *phrases("探井|探坑|试坑|探槽|井|坑|孔位", "号|编号"), "勘探点",
        "取样孔", "取样钻孔", "test boring", "trial hole", "auger hole", "boring log",
        "exploratory position"))
DEPTH_M = Number("depth_m", "Depth to the top of the sample", "m", low=0, high=3000,
    label=Label("Depth", "取样深度", decimals=2),
    spellings=("depth", "sample depth", "sampling depth", "取样深度", "取土深度", "土样深度",
        "试样深度", "采样深度", "深度", "取样起止深度", "起止深度", "深度范围", "自至", "起止",
        "depth range", "depth interval",
        "depth of sampling", "test depth", "depth of test", "sample interval", "样品深度",
        "取样深", "取样深度范围"))
SPECIMEN_DEPTH_M = Number(
    "specimen_depth_m", "Depth of a specimen within its sample", "m", low=0, high=3000,
    label=Label("Specimen depth", "试件深度", decimals=2))
LAYER = Text("layer", "The soil layer",
    label=Label("Layer", "层号"),
    spellings=("layer id", "layer no", "layer number", "stratum", "soil layer", "层号", "地层编号",
        "层号及名称", "地层编号及名称", "土层编号及名称",
        "土层编号", "土层号", "地层号", "分层编号", "层序号", "层序", "地层", "土层", "岩土编号",
        "地层代号", "土层序号", "岩土层号", "层位", "土层代号"))
DRY_MASS_G = Positive("dry_mass_g", "Mass of dry soil", "g", high=1e6,
    label=Label("Dry mass", "干土质量", "md", decimals=1),
    spellings=("dry mass", "dry weight", "dry soil mass", "mass of dry soil", "total dry mass",
        "total mass", "md", "干土质量", "干土重", "干土总质量", "试样总质量", "试样干质量",
        "总质量", "总土质量", "mass sieved", "weight sieved", "sample dry mass", "筛前质量",
        "mass of solids", "weight of solids", "mass of soil solids",
        *phrases("筛前|筛分前", "总土|试样|总", "质量")))
STEP = Number("step", "Position in the test's order", low=0,
    label=Label("Step", "加荷级数", decimals=0),
    spellings=("step no", "load step", "increment", "increment no", "stage", "stage no", "级数",
        "加荷级数", "荷载级数", "级次", "加荷序号", "load stage", "loading step", "loading stage",
        "load no", "load increment no", "荷级", *phrases("荷载|加载|加荷", "级别|等级|级次"),
        "加载级数"))
SETTLEMENT_MM = Number(
    "settlement_mm", "Settlement since the start of the test", "mm", low=-100, high=2000,
    label=Label("Settlement", "沉降量", "s", decimals=2),
    spellings=("settlement", "total settlement", "cumulative settlement", "deformation",
        "displacement", "s", "δh", "σδh", "沉降", "沉降量", "累计沉降", "累计沉降量", "总沉降量",
        "变形量", "试样变形量", "累计变形量", "累计变形", "压缩量",
        *phrases("pile|pile head|pile top|top of pile|head|plate|gross|total",
            "settlement|movement|displacement|deflection", joint=" "), "cumulative compression",
        *phrases("桩顶|承压板|压板|累计", "沉降|沉降量|位移|位移量|下沉量"), "试样总变形量"))
HEIGHT_MM = Positive("height_mm", "Height of the specimen before loading", "mm", high=1000,
    label=Label("Height", "试样高度", "h0", decimals=1),
    spellings=("height", "specimen height", "sample height", "initial height", "h0", "ho", "高度",
        "试样高度", "初始高度", "试样初始高度", "试样原始高度",
        "height of specimen", "specimen length", "length of specimen", "initial length",
        "ring height", "initial thickness", "initial specimen thickness",
        "initial thickness of specimen", "initial height of specimen", "环刀高度", "试样原高",
        "试样起始高度", "试件高度"))
CONDITION = Choice("condition", "State of the specimen", default="undisturbed",
    label=Label("Condition", "试样状态"),
    spellings=("sample condition", "specimen condition", "specimen state", "sample state",
        "specimen preparation", "试样状态", "土样类型", "试样类型", "制样方法"),
    values=(
        Value("undisturbed", "undisturbed", "原状", spellings=("intact", "undist", "原状",
            "原状土", "原状样", "原状土样")),
        Value("remoulded", "remoulded", "重塑", spellings=("remolded", "remould", "remold",
            "reconstituted", "disturbed", "重塑", "重塑土", "重塑样", "扰动", "扰动土", "扰动样",
            "重制", "重组", "制备样", "制备土", "人工制备", "配制土样")),
        Value("compacted", "compacted", "击实", spellings=("recompacted", "击实", "击实土",
            "击实样", "压实", "压实土", "夯实", "recomp")),
        Value("soaked", "soaked", "浸水", spellings=("wetted", "flooded", "inundated", "saturated",
            "浸水", "浸水后", "浸水饱和", "浸泡", "泡水", "饱和", "饱水")),
        Value("residual", "residual", "残余", spellings=("残余", "残剪", "反复", "重复剪")),
        Value("remoulded_soaked", "remoulded, soaked", "重塑浸水"),
        Value("compacted_soaked", "compacted, soaked", "击实浸水"),
        Value("other", "not understood", "状态不明")))
TIME_MIN = Number(
    "time_min", "Time since the step or the sedimentation began", "min", low=0, high=1e6,
    label=Label("Time", "时间", "t", decimals=2),
    spellings=("time", "elapsed time", "elapsed", "t", "时间", "经过时间", "下沉时间", "沉降时间",
        "历时", "hold time", "time in step", "持荷时间",
        *phrases("time", "since|from|after", "start|loading", joint=" "), "sedimentation time",
        "经历时间", "静置时间"))
TEST_TYPE = Text("test_type", "The kind of shear test, such as UU, CU, CD or quick", default="",
    label=Label("Test type", "试验方法"),
    spellings=("type of test", "test method", "shear method", "试验方法", "试验类型", "剪切方法",
        "方法", "drainage", "drainage condition", "排水条件"),
    values=(
        Value("UU", spellings=("unconsolidated undrained", "quick undrained", "不固结不排水",
            "不固结不排水剪")),
        Value("CU", spellings=("consolidated undrained", "固结不排水", "固结不排水剪")),
        Value("CD", spellings=("consolidated drained", "固结排水", "固结排水剪")),
        Value("quick", "quick", "快剪", spellings=("q", "快剪", "直剪快剪", "直接快剪",
            "天然快剪", "快")),
        Value("consolidated_quick", "consolidated quick", "固结快剪", spellings=("cq", "固结快剪",
            "固快", "直剪固快")),
        Value("slow", "slow", "慢剪", spellings=("s", "慢剪", "固结慢剪", "慢"))))
DIAMETER_MM = Positive(
    "diameter_mm", "Diameter or width of the specimen, pile or plate", "mm", high=2e4,
    label=Label("Diameter", "直径", "d", decimals=1),
    spellings=("diameter", "specimen diameter", "pile diameter", "plate diameter", "plate width",
        "d", "直径", "试样直径", "桩径", "承压板直径", "承压板宽度", "压板直径",
        "pile size", "plate size", "pile dia", "plate dia", "桩直径", "桩身直径", "载荷板直径",
        "承压板尺寸", "压板尺寸", "设计桩径", "桩外径", "design diameter", "nominal diameter",
        "ring diameter", "shaft diameter", "试件直径", "环刀内径"))
GROUP_ID = Text("group_id", "The group of load tests that gives one design value",
    label=Label("Group", "组号"),
    spellings=("group", "group no", "组号", "分组", "组别", "分组编号", "试验组"))
TEST_ID = Text("test_id", "The load test's id within its group",
    label=Label("Test", "试验编号"),
    spellings=("test", "test no", "test number", "pile", "pile no", "pile id", "试验编号",
        "试验点号", "试验点编号", "试点编号", "点号", "桩号", "试桩编号", "试桩号", "plate test",
        "试验点", "检测点", "检测桩号", "检测点号", "测点编号", "桩编号"))
PROPERTY = Text(
    "property", "The name of the field that the value belongs to", label=Label("Property", "指标"))

MEAN = Number(
    "mean", "Mean of the values used, in the property's unit", label=Label("Mean", "平均值", "φm"))
USED = Truth("used", "Whether the point is in the fit")
N_POINTS = Count("n_points", "Points in the fit, before any were removed",
    label=Label("Points", "点数", decimals=0))
R = Number("r", "Correlation coefficient", low=-1, high=1,
    label=Label("Correlation coefficient", "相关系数", "r", decimals=3))
N_USED = Count("n_used", "Points or tests on which the result rests",
    label=Label("Used", "采用数", decimals=0))
N_REMOVED = Count(
    "n_removed", "Points or values left out", label=Label("Removed", "剔除个数", decimals=0))
POSITION = Count("position", "The order of the rows, from 1")
BRANCH = Text("branch", "The part of the test that the row belongs to")
STAGE = Count("stage", "The order of the load step or stage within its test, from 1",
    label=Label("Stage", "级数", decimals=0))
RULE = Coded("rule", "The code of the rule that decided the value", label=Label("Rule", "取值依据"))
UNIT = Choice("unit", "The unit of the capacities and loads",
    label=Label("Unit", "单位"),
    values=(Value("kN"), Value("kPa")))
VARIATION_COEFFICIENT = Number("variation_coefficient", "δ: standard deviation over mean",
    label=Label("Coefficient of variation", "变异系数", "δ", decimals=3))
SUBJECT_KEY = Count("subject_key", "The store's number for a sample, load-test group or borehole")
READING_KEY = Count("reading_key", "The store's number for one reading of a file")
SOURCE_SHEET = Text("source_sheet", "The sheet or AGS group; empty for a plain text file",
    label=Label("Sheet", "工作表"))
SOURCE_ROW = Count(
    "source_row", "The row in that file or sheet; for a result, its test's first row",
    label=Label("Row", "行", decimals=0))
NIGHT = Count("night", "The number of the run, counted from 1")
STATUS = Coded("status", "`ok`, or the code of the reason why a value is missing",
    label=Label("Status", "状态"))
FLAGS = Flags(
    "flags", "Codes of what to know before using the values", label=Label("Remarks", "备注"))
CODE = Coded("code", "The code of the reason")
REASON = Text("reason", "Why")
MESSAGE = Text("message", "The finding, in words")
TABLE_NAME = Text("table_name", "A stored table")
DIGEST = Text("digest", "A fingerprint of content or settings")
CHOICE = Text("choice", "The decision, where it is a word")
PRACTICE = Choice("practice", "The standards whose conventions the project follows",
    label=Label("Practice", "采用标准"),
    values=(Value("gb", "GB", "GB"), Value("bs", "BS", "BS"), Value("astm", "ASTM", "ASTM")))
