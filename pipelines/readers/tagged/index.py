"""Index values that stand at fixed positions of a tagged line."""

from collections.abc import Mapping

from pipelines.readers.cells.single import Value, is_non_plastic
from pipelines.readers.tagged.lines import Line, Sample, TaggedFile


def add_index(file: TaggedFile, line: Line, names: Mapping[int, str], sample: Sample) -> None:
    """Each determination is a record of its own, so that one bad cell costs only itself."""
    limits: dict[str, Value] = {}
    sources = {}
    for at, name in names.items():
        is_limit = name.endswith("_limit_pct")
        if is_limit and is_non_plastic(line.text(at, name)):
            limits["non_plastic"], sources["non_plastic"] = True, (line, at)
            file.use(line, at, name)
        elif (value := line.measured(at, name)) and is_limit:
            limits[name], sources[name] = value, (line, at)
        elif value:
            file.add("index", line, {**sample, name: value}, {name: (line, at)})
    if limits:
        file.add("index", line, {**sample, **limits, "customary_ll_method": "cone76_10mm"}, sources)
