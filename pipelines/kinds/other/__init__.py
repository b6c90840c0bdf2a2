"""Values that are kept without being interpreted."""

from pipelines.kinds.kind import Kind, Section
from pipelines.text.words import read_phrases
from schemas import other as schema

# The text is the value with the lab's own digits.
_SHOWN = tuple(field for field in schema.OTHER_RESULTS.fields if field is not schema.VALUE)

KIND = Kind(
    name="other",
    words=read_phrases(__name__),
    inputs=[schema.OTHER_INPUT],
    sections=[Section(schema.OTHER_RESULTS, _SHOWN)],
)
