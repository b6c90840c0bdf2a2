"""An envelope's c and φ as labs report them in AGS, and as the report and workbook list them."""

from collections.abc import Callable

from pipelines.export.grid import Cell, Line
from pipelines.export.project import Project, codes
from pipelines.export.project import Row as Result
from pipelines.export.summary import Block, Columns, labs_own, marked_line, name_if_several
from pipelines.kinds.envelopes.described import ShearTest
from pipelines.kinds.envelopes.design import as_adopted
from pipelines.kinds.kind import Detail, Section
from pipelines.readers.ags.delivery import Delivery
from pipelines.readers.ags.rows import Row
from pipelines.text.marks import Mark
from schemas import common, strength
from schemas.model import Fields, Table

ENVELOPE = (
    common.SPECIMEN,
    common.TEST_TYPE,
    common.CONDITION,
    strength.COHESION_KPA,
    strength.FRICTION_ANGLE_DEG,
)
_TEST = ("test_type", "condition")


def report_envelope(
    delivery: Delivery, row: Row, headings: tuple[str, str], basis: str, test: ShearTest
) -> None:
    """The lab's c and φ, under these two headings."""
    names = {headings[0]: f"{basis}_cohesion_kpa", headings[1]: f"{basis}_friction_angle_deg"}
    if any(row.measured(heading, name) for heading, name in names.items()):
        for heading, name in names.items():
            delivery.report(row, heading, name, test.test_type, condition=test.condition)


def envelope_section(table: Table, negative: str, before: Fields, after: Fields) -> Section:
    """The adopted c and φ. In rows with the code `negative`, the free fit stands under them."""
    return Section(
        table,
        (*before, *strength.ADOPTED, *after, *strength.LABS_OWN, *strength.FITTED),
        (Detail(strength.ADOPTED_COHESION_KPA, negative, "free_fit", strength.FITTED),),
    )


def _in_doubt(project: Project, result: Result) -> bool:
    return (
        result["cohesion_kpa"] is None
        or result["cohesion_kpa"] < 0
        or Mark.INDICATIVE in project.words.codes.marks(codes(result), strength.COHESION_KPA)
    )


def _warned(line: Line, columns: Columns) -> Line:
    """A lab's own envelope is no more than indicative if its c is negative."""
    fitted = [columns[field.name] for field in strength.FITTED]
    cohesion = line.cells[fitted[0]].value if fitted[0] in line.cells else None
    if not (isinstance(cohesion, float) and cohesion < 0):
        return line
    marked = {
        column: Cell(cell.value, [*cell.marks, Mark.INDICATIVE])
        for column, cell in line.cells.items()
        if column in fitted
    }
    return Line({**line.cells, **marked}, ["reported_negative_cohesion"])


def envelope_block(
    project: Project, columns: Columns, prefix: str, results_of: Callable[[str], list[Result]]
) -> Block:
    """Computed envelopes, then those that the lab reports under `prefix` for other tests.

    The lab's own also stands under an envelope that was refused or is in doubt.
    """

    def lines(sample_id: str) -> list[Line]:
        results = results_of(sample_id)
        found = [marked_line(project, as_adopted(result), columns) for result in results]
        sound = [result for result in results if not _in_doubt(project, result)]
        for line in labs_own(project, sample_id, columns, prefix):
            test_type, state = (line.cells[columns[name]].value for name in _TEST)
            tested = {result["test_type"] for result in sound if result["condition"] == state}
            # A lab's result of no stated type may be of the very test that has readings.
            if not tested or (test_type and not tested & {test_type, ""}):
                found.append(_warned(line, columns))
        return name_if_several(found)

    return Block(columns.values(), lines)
