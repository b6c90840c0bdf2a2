"""Values that are kept without being interpreted."""

from pipelines.kinds.kind import Kind
from pipelines.text.words import read_phrases
from schemas import other as schema

KIND = Kind(name="other", words=read_phrases(__name__), inputs=[schema.OTHER_INPUT])
