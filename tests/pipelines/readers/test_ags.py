"""AGS readers on synthetic files, and on public files against the labs' own results."""

from pathlib import PurePosixPath

import numpy as np
import pandas as pd
import pytest

from pipelines.night.validation import validate
from pipelines.readers.ags import reader
from pipelines.readers.ags.reader import is_ags
from pipelines.readers.files import read_file
from pipelines.readers.options import ReadingOptions
from pipelines.registry import AGS, FIELDS, WORDS
from tests.pipelines.readers.tables_support import everything

KEYS = "LOCA_ID,SAMP_TOP,SAMP_REF,SAMP_TYPE,SAMP_ID,SPEC_REF,SPEC_DPTH"
KEY = "BH1,1.20,4,U,,1,1.20"


def read_ags(text):
    return reader.read_ags(text, AGS, FIELDS, WORDS)


def quoted(line):
    return ",".join(f'"{cell}"' for cell in line.split(",")) + "\r\n"


def table(name, headings, *rows, units=None, types=None):
    """A synthetic AGS4 group. A heading that starts with _ gets the group's name."""
    names = [name + h if h.startswith("_") else h for h in headings.split(",")]
    lines = [f"GROUP,{name}", f"HEADING,{','.join(names)}"]
    for descriptor, cells in (("UNIT", units or {}), ("TYPE", types or {})):
        lines.append(",".join([descriptor, *(cells.get(h, "") for h in headings.split(","))]))
    return "".join(map(quoted, [*lines, *(f"DATA,{row}" for row in rows)])) + "\r\n"


def group(name, headings, *rows, **kwargs):
    """A group whose rows are all of one specimen."""
    return table(name, f"{KEYS},{headings}", *(f"{KEY},{row}" for row in rows), **kwargs)


class Read:
    def __init__(self, text):
        self.reading = read_ags(text)
        self.checked = validate({0: self.reading})
        self.quarantine = self.checked.quarantine
        self.notes = {note.code for note in self.reading.notes}
        read, accepted, quarantined = self.checked.counts.iloc[0, 1:]
        assert read == accepted + quarantined
        assert self.notes <= WORDS.table("codes").keys()

    def __call__(self, name, *fields):
        rows = self.checked.accepted.get(name, pd.DataFrame(columns=fields))[list(fields)]
        rows = rows.astype(object).where(rows.notna(), None).values.tolist()
        return [row[0] if len(fields) == 1 else tuple(row) for row in rows]


WATER = table(
    "LNMC",
    f"{KEYS},_MC,_REM",
    "BH1,1.00,1,B,,,,21.5,",
    "BH1,2.00,2,B,,,,32.5,REMARK",
    "BH1,3.00,3,B,,,,43.5,",
)
AGS3 = (
    '"**PROJ"\n"*PROJ_ID"\n"007"\n\n"**CLSS"\n'
    '"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*SAMP_TYPE",\n"*?CLSS_REM","*CLSS_NMC","*CLSS_BDEN"\n'
    '"<UNITS>","m","","","",\n"%","kg/m3"\n'
    '"BH1","004.00","04","U","two\nlines","2",""\n"<CONT>","","","","","7.5","1950"\n'
)


def test_other_text_is_not_ags():
    assert is_ags(WATER) and is_ags(AGS3) and is_ags(WATER.replace('"', ""))
    assert not is_ags("group,test,capacity_kn\nA,1,900\n")
    assert not is_ags("GROUP,TEST\nA,1\n")
    assert not is_ags('"group","test","capacity_kn"\n"A","1","900"\n')


def test_ags3_dictionary_lines_open_no_group():
    dictionary = (
        '"**DICT"\n"*DICT_TYPE","*DICT_GRP","*DICT_DESC"\n"GROUP","LNMC","Water"\n"A","B",""\n'
    )
    assert Read(dictionary + AGS3).quarantine.empty


def test_a_stand_in_is_no_project():
    records = read_ags(table("PROJ", "_ID", "NOT SPECIFIED") + WATER).records
    assert records[0].table["project"].to_pylist() == [None] * 3


@pytest.mark.parametrize("text", [WATER, AGS3])
@pytest.mark.parametrize("delimiter", ";\t")
def test_another_delimiter_changes_nothing(text, delimiter):
    assert everything(read_ags(text.replace(",", delimiter))) == everything(read_ags(text))


def test_a_density_given_as_unit_weight():
    read = Read(group("LDEN", "_BDEN", "19.5", units={"_BDEN": "kN/m3"}))
    assert read("densities", "density_g_cm3", "unit_weight_kn_m3") == [(None, 19.5)]


def test_ags3_wraps_and_continues():
    read = Read(AGS3)
    assert read("water_contents", "project", "subject", "source_row", "water_content_pct") == [
        ("007", "BH1_4.00_U_04", 10, 27.5)
    ]
    assert read("densities", "density_g_cm3") == [pytest.approx(1.95)]


@pytest.mark.parametrize(
    "remark", ["two\r\nlines", "a\n\nb, c", "ends\n", '6" pipe', '6", wide', 'a ""b""\nc']
)
def test_remarks_do_not_disturb_the_readings(remark):
    read = Read(WATER.replace("REMARK", remark))
    assert read("water_contents", "source_row", "water_content_pct") == [
        (5, 21.5),
        (6, 32.5),
        (7 + remark.count("\n"), 43.5),
    ]


@pytest.mark.parametrize("cells", ['"32.5","x","REMARK"', '"32.5"', '"9","32.5",""'])
def test_a_malformed_line_costs_only_itself(cells):
    read = Read(WATER.replace('"32.5","REMARK"', cells))
    assert read("water_contents", "water_content_pct") == [21.5, 43.5]
    assert read.quarantine[["source_row", "subject", "code"]].values.tolist() == [
        [6, "BH1_2.00_B_2", "ags_damaged_line"]
    ]


def test_no_cut_gives_a_wrong_number():
    text = table("LNMC", f"{KEYS},_MC", "BH1,1.00,1,B,,,,21.5", "BH1,2.00,2,B,,,,132.5")
    for end in range(text.rindex('"DATA"'), len(text), 2):
        assert set(Read(text[:end])("water_contents", "water_content_pct")) <= {21.5, 132.5}
    assert "ags_cut_short" in Read(text[: text.index("2.5")]).notes


def test_repeated_groups_keep_their_own_units():
    second = table("LDEN", f"{KEYS},_BDEN", "BH2,1,1,U,,,,2100", units={"_BDEN": "kg/m3"})
    read = Read(group("LDEN", "_BDEN", "1.90", units={"_BDEN": "Mg/m3"}) + second)
    assert read("densities", "density_g_cm3") == pytest.approx([1.9, 2.1])
    assert "ags_repeated_group" in read.notes


def test_a_repeated_heading_is_used_where_it_agrees():
    rows = ("A,1,1,U,,,,20,20", "B,1,1,U,,,,,21", "C,1,1,U,,,,22,23")
    read = Read(table("LNMC", f"{KEYS},_MC,_MC", *rows))
    assert read("water_contents", "water_content_pct") == [20, 21]
    assert read.quarantine["value"].tolist() == ["22 or 23"]


@pytest.mark.parametrize("unit", ["furlong", "mm"])
def test_a_unit_that_does_not_fit_is_quarantined(unit):
    read = Read(group("SHBT", "_NORM,_PEAK", "100,60", units={"_PEAK": unit}))
    assert read("direct_shear_readings", "shear_stress_kpa") == []
    assert unit in read.quarantine["reason"].item()


def test_files_without_tests_or_of_two_projects_are_refused():
    projects = table("PROJ", "_ID", "A") + WATER + table("PROJ", "_ID", "B")
    for text, code in (
        (table("LOCA", "_ID", "A"), "ags_no_tests"),
        (projects, "ags_several_projects"),
    ):
        reading = read_ags(text)
        assert not reading.records
        assert [note.code for note in reading.notes if note.lost] == [code]


@pytest.mark.parametrize(
    ("keys", "ids"),
    [
        (["A,1.2,4,U,", "B,1.200,4,U,"], ["A_1.20_U_4", "B_1.20_U_4"]),
        (["A,1.2,4,U,LAB9", "A,1.20,4,U,"], ["A_1.20_U_4", "A_1.20_U_4"]),
        (["A,1.2,,U,007", "A,1.2,7,U,7"], ["007", "7"]),
        (["A,1.2,,U,1", "B,1.2,,U,1"], ["A_1.20_U_1", "B_1.20_U_1"]),
        (["A,1.2,4,U,x", "A,1.2,4,U,y"], ["A_1.20_U_4_x", "A_1.20_U_4_y"]),
    ],
)
def test_sample_ids(keys, ids):
    rows = (f"{key},{at},,20" for at, key in enumerate(keys))
    assert Read(table("LNMC", f"{KEYS},_MC", *rows))("water_contents", "subject") == ids


def test_specimens_that_share_a_reference_are_told_apart_by_depth():
    rows = ("A,1,4,U,,1,1.3,24", "A,1,4,U,,1,1.1,20", "A,1,4,U,,,,22")
    read = Read(table("LNMC", f"{KEYS},_MC", *rows))
    assert read("water_contents", "specimen") == ["1@1.30", "1", "unnamed"]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        *((f"30,{np},", [(30, None, True)]) for np in ("NP", "N.P.", "Non-Plastic", "0", "0.00")),
        ("30,,Non-plastic", [(30, None, True)]),
        ("30,-,", [(30, None, None)]),
        ("750,539,", [(750, 539, None)]),
        ("0.0,0.00,", []),
    ],
)
def test_limits(cells, expected):
    read = Read(group("LLPL", "_LL,_PL,_REM", cells))
    assert read("limits", "liquid_limit_pct", "plastic_limit_pct", "non_plastic") == expected
    assert read.quarantine.empty


@pytest.mark.parametrize(
    ("said", "method", "customary"),
    [
        ("BS 1377 : Part 2 : 1990 clause 4.4 one point LL and 5", "cone80_20mm", None),
        ("BS1377:Part 2:1990 cl 4.5", "casagrande", None),
        ("BS1377 Part 2 Clause 5.4", None, "cone80_20mm"),
        ("BS 1377 cone penetrometer", "cone80_20mm", None),
        ("BS EN ISO 17892-12 fall cone", None, None),
        ("Fall cone 60g/60deg", "cone60_10mm", None),
        ("ASTM D4318", "casagrande", None),
        ("BS1377 clauses 4.3 or 4.5", None, None),
        ("cone76_17mm", "cone76_17mm", None),
        ("4 Point Liquid & Plastic Limit", None, None),
    ],
)
def test_liquid_limit_method(said, method, customary):
    read = Read(group("LLPL", "_LL,_METH", f"40,{said}"))
    assert read("limits", "ll_method", "customary_ll_method") == [(method, customary)]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [("#2.65", [(2.65, True)]), ("2.65#", [(2.65, True)]), ("2.70", [(2.7, False)]), ("2", [])],
)
def test_particle_density(cell, expected):
    read = Read(group("LPDN", "_PDEN", cell))
    assert read("specific_gravities", "specific_gravity", "specific_gravity_assumed") == expected


def test_only_natural_water_contents_are_taken():
    density = group("LDEN", "_MC,_BDEN,_METH", "30,1.9,")
    assert Read(density)("water_contents", "water_content_pct") == [30]
    assert Read(density + group("LNMC", "_MC", "28"))("water_contents", "water_content_pct") == [28]
    for text in (group("LDEN", "_MC,_METH", "12,2.5 kg Rammer"), group("LNMC", "_MC,_ISNT", "9,N")):
        read = Read(text)
        assert (read("water_contents", "subject"), read.notes) == ([], {"ags_not_natural"})


def test_sieving_and_sedimentation_make_one_curve():
    points = ("2,,0.002,12", "2,,0.02,30", "1,,0.063,45", "1,,2,100", "1,,125,0", "1,,0.000,")
    read = Read(table("GRAT", f"{KEYS},_SIZE,_PERP", *(f"A,1,4,B,,{point}" for point in points)))
    assert read("sieve_readings", "specimen", "passing_pct") == [
        ("1", passing) for passing in (12, 30, 45, 100)
    ]
    assert read.quarantine.empty


def test_reported_values_carry_their_rounding():
    grading = group("GRAG", "_UC,_D60", "40,166", units={"_D60": "um"}, types={"_UC": "1SF"})
    limits = group("LLPL", "_LL,_PL,_PI", "110,33,74", types={"_LL": "2SF", "_PI": "2SF"})
    values = Read(grading + limits)("reported_values", "property", "reported_value", "rounding")
    assert values == [
        ("plasticity_index", 74, 10),
        ("uniformity_coefficient", 40, 10),
        ("d60_mm", pytest.approx(0.166), 0.001),
    ]


def test_oedometer_steps_take_the_next_start_where_it_agrees():
    steps = ("10,0.871,400,0.80", "1,1.010,50,0.99", "2,0.994,100,0.96", "3,0.975,200,0.87")
    read = Read(
        group("CONG", "_COND", "Recompacted") + group("CONS", "_INCN,_IVR,_INCF,_INCE", *steps)
    )
    assert read("oedometer_readings", "stress_kpa", "void_ratio") == [
        (50, 0.994),
        (100, 0.96),
        (200, 0.87),
        (400, 0.80),
    ]
    assert set(read("oedometer_readings", "condition", "initial_void_ratio")) == {
        ("compacted", 1.01)
    }


def test_a_repeated_initial_void_ratio_is_no_reading():
    read = Read(group("CONS", "_INCN,_IVR,_INCF,_INCE", "1,0.394,50,0.39", "2,0.394,100,0.37"))
    assert read("oedometer_readings", "void_ratio") == [0.39, 0.37]


def test_whole_number_void_ratios_are_not_used():
    read = Read(group("CONS", "_INCN,_IVR,_INCF,_INCE", "1,1,50,1", "2,1,100,0"))
    assert (read("oedometer_readings", "void_ratio"), read.notes) == ([], set())
    assert list(read.quarantine["code"]) == ["ags_rounded_away"] * 2


def test_unusable_rows_are_quarantined_and_the_file_is_not_read_in_part():
    read = Read(
        group("LPDN", "_PDEN", "2")
        + group("GRAT", "_SIZE,_PERP", "0.00,12", "2.00,90")
        + group("TREG", "_TYPE", "CIUE")
        + group("TRET", "_CELL,_DEVF", "100,80")
    )
    assert sorted(read.quarantine[["source_row", "value", "code"]].to_numpy().tolist()) == [
        [5, "2", "ags_rounded_away"],
        [11, "0.00", "ags_rounded_away"],
        [24, "CIUE", "ags_extension_test"],
    ]
    assert not any(note.lost for note in read.reading.notes)


def test_a_plastic_limit_remarked_as_estimated_is_not_read():
    read = Read(group("LLPL", "_LL,_PL,_PI,_REM", "40,20,20,Plastic limit estimated"))
    limits = read.checked.accepted["limits"]
    assert list(limits["liquid_limit_pct"]) == [40] and limits["plastic_limit_pct"].isna().all()
    assert "reported_values" not in read.checked.accepted and read.notes == {"estimate_not_read"}


@pytest.mark.parametrize(
    ("code", "conp_cell_pwpi_pwpf", "expected"),
    [
        ("CUM", "100,500,400,420", ("CU", 100, 20, None)),
        ("CIUC", "100,500,,420", ("CU", 100, 20, None)),
        ("CU", "100,100,400,420", ("CU", 100, 20, None)),
        ("CU", ",100,0,0", ("CU", 100, 0, None)),
        ("CU", ",500,400,0", ("CU", 100, None, None)),
        ("CU", ",500,,420", ("CU", 500, 420, "back_pressure_unknown")),
        ("CU", ",500,400,20", ("CU", 100, None, "pore_pressure_set_aside")),
        ("CDM", "40,890,,", ("CD", 40, 0, None)),
        ("CD", ",500,,400", ("CD", 100, 0, None)),
        ("CD", ",500,301,302", ("CD", 199, 1, None)),
        ("CD", ",400,300,360", ("CD", 100, 0, "pore_pressure_set_aside")),
        ("CD", ",400,300,340", ("CD", 100, 40, "drained_with_pore_pressure")),
        ("UUP", ",200,150,170", ("UUP", 200, 170, None)),
    ],
)
def test_triaxial_stresses_are_net_of_back_pressure(code, conp_cell_pwpi_pwpf, expected):
    stage = group("TRET", "_CONP,_CELL,_PWPI,_PWPF,_DEVF", f"{conp_cell_pwpi_pwpf},260")
    read = Read(group("TREG", "_TYPE,_COH,_PHI", f"{code},0,30") + stage)
    fields = ("test_type", "sigma3_kpa", "pore_pressure_kpa", "flag")
    assert read("triaxial_readings", *fields) == [expected]
    assert read("reported_values", "specimen", "test_type", "reported_value") == [
        ("1", expected[0], 0),
        ("1", expected[0], 30),
    ]


def test_total_stress_stages():
    stages = (",,,", "1,0.1,0.25,", "1,0.1,0.25,", "2,0.2,,0.13", "3,0.4,0,0")
    units = dict.fromkeys(("_CELL", "_DEVF", "_CU"), "MPa")
    read = Read(group("TRIT", "_TESN,_CELL,_DEVF,_CU", *stages, units=units))
    assert read("triaxial_readings", "sigma3_kpa", "deviator_kpa") == [(100, 250), (200, 260)]
    assert read.notes == {"ags_repeated_line", "ags_no_reading"}
    unconfined = Read(group("TRIG", "_TYPE", "UNC") + group("TRIT", "_CELL,_DEVF", ",90"))
    assert unconfined("triaxial_readings", "sigma3_kpa", "deviator_kpa") == [(0, 90)]


STRATA = table(
    "GEOL",
    "LOCA_ID,_TOP,_BASE,_GEOL,_LEG",
    *("A,0,0.4,,101", "A,0.4,3,TILL,211", "B,0,3,TILL,220", "C,0,3,,"),
)
PLATES = table(
    "PLTG", "LOCA_ID,_DPTH,_TESN,_PDIA", *(f"{hole},0.4,1,600" for hole in "ABC")
) + table(
    "PLTT",
    "LOCA_ID,PLTG_DPTH,PLTG_TESN,_STG,_TIME,_LOAD,_SET1,_SET2,_SET3",
    *(
        f"{hole},0.4,1,{reading}"
        for hole in "ABC"
        for reading in ("10,1,0,6,6,0", "2,10,50,7,8,0", "2,2,50,6,7,0", "1,0,0,5,5,0")
    ),
)


def test_plates_on_one_layer_make_a_group():
    read = Read(STRATA + PLATES)
    assert read("strata", "layer") == ["101", "TILL", "TILL"]
    assert dict(read("load_curve_readings", "test_id", "subject")) == {
        "A_0.40_1": "layer TILL, 600 mm plate",
        "B_0.40_1": "layer TILL, 600 mm plate",
        "C_0.40_1": "C_0.40_1",
    }
    # 50 kN on 0.28274 m²
    assert read("load_curve_readings", "pressure_kpa", "settlement_mm")[:4] == [
        (0, 0),
        (pytest.approx(176.84, abs=0.01), 1.5),
        (pytest.approx(176.84, abs=0.01), 2.5),
        (0, 1),
    ]


EVERYTHING = (
    WATER
    + STRATA
    + PLATES
    + group("LLPL", "_LL,_PL,_PI", "40,20,20", types={"_LL": "2SF"})
    + group("LPDN", "_PDEN", "#2.65")
    + group("GRAT", "_SIZE,_PERP", "2,100", "0.063,40")
    + group("CONS", "_INCN,_IVR,_INCF,_INCE", "1,1.010,50,0.99", "2,0.994,100,0.96")
    + group("TREG", "_TYPE,_COH,_PHI", "CD,5,30")
    + group("TRET", "_CONP,_CELL,_PWPI,_PWPF,_DEVF", "100,500,400,420,260")
    + group("SHBT", "_NORM,_PEAK", "100,60")
    + AGS3
)


@pytest.fixture(scope="module")
def public(real):
    paths = sorted(real.glob("ags[34]/*"))
    readings = (read_file(p.read_bytes(), PurePosixPath(p.name), ReadingOptions()) for p in paths)
    return validate(dict(enumerate(readings)))


def test_public_files_quarantine_only_impossible_values(public):
    counts = public.counts
    assert (counts["rows_read"] == counts["rows_accepted"] + counts["rows_quarantined"]).all()
    assert counts["rows_accepted"].min() > 0
    rounded = public.quarantine["code"] == "ags_rounded_away"
    assert sorted(public.quarantine["value"][~rounded]) == ["-21", "20.00", "20.00"]
    assert set(public.quarantine["value"][rounded]) == {"0", "1", "2"}


def test_public_effective_stresses_give_the_labs_friction_angles(public):
    key = ["project", "subject", "specimen", "test_type"]
    stages = public.accepted["triaxial_readings"].dropna(subset="pore_pressure_kpa")
    reported = public.accepted["reported_values"].query(
        "property == 'effective_friction_angle_deg'"
    )
    both = stages.astype(object).merge(reported[[*key, "reported_value"]].astype(object), on=key)
    errors = []
    for _, test in both.groupby(key, dropna=False):
        if len(test) == 3:
            t = test["deviator_kpa"].to_numpy(float) / 2
            s = (test["sigma3_kpa"] - test["pore_pressure_kpa"]).to_numpy(float) + t
            angle = np.degrees(np.arcsin(np.polyfit(s, t, 1)[0]))
            errors.append(abs(angle - test["reported_value"].iloc[0]))
    assert len(errors) >= 35
    assert np.mean(np.array(errors) <= 1) >= 0.9
