"""The sample and the specimen that each AGS row belongs to."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache

from pipelines.readers.ags.rows import Group, Row
from pipelines.readers.cells.line_settings import LineSettings
from pipelines.readers.cells.single import Number, plain


@lru_cache(maxsize=1 << 12)
def depth_label(depth_m: Number) -> str:
    """The same for 4, 4.0 and 004.000."""
    return f"{depth_m:.3f}".removesuffix("0") if isinstance(depth_m, float) else ""


def name_samples(ranks: Sequence[Sequence[Group]], settings: LineSettings) -> list[Row]:
    """Give each row its sample. Returns those that needed a longer name.

    No rank of groups changes the names of those before it: chemistry does not rename a sample.
    """
    places: dict[str, set[tuple[str, ...]]] = defaultdict(set)
    lab_ids: dict[str, set[str]] = defaultdict(set)
    final: dict[str, str | None] = {}
    lengthened: list[Row] = []
    for groups in ranks:
        alike: dict[tuple[str, ...], list[Row]] = defaultdict(list)
        for group in groups:
            labels = map(depth_label, group.numbers("SAMP_TOP", "depth_m"))
            ids = map(group.texts, ("SAMP_REF", "SAMP_TYPE", "SAMP_ID"))
            keys = zip(group.texts("LOCA_ID"), labels, *ids, strict=True)
            for key, row in zip(keys, group.rows, strict=True):
                alike[key].append(row)
        names = {key: _sample_name(*key) for key in alike}
        settled = set(places)
        for key, name in names.items():
            if name not in settled and not all(row.damage for row in alike[key]):
                places[name].add(key[:2])
                lab_ids[name].update(filter(None, key[-1:]))
        for key, name in names.items():
            first, lab_id, longer = alike[key][0], key[-1], name
            here = {key[:2]} if name in settled and first.borehole else set()
            if name and len(places[name] | here) > 1:
                longer = _composite(*key[:2], key[3], name)
            elif len(lab_ids[name]) > 1 and lab_id:
                longer = f"{name}_{lab_id}"
            if longer and longer not in final:
                # Only a name that is the lab's own id lacks the borehole.
                borehole = first.borehole if longer == lab_id else None
                final[longer] = settings.sample_id(longer, borehole, f"{first.sheet}:{first.line}")
            for row in alike[key]:
                row.sample_id = final.get(longer)
            lengthened += alike[key] if longer != name else []
    return lengthened


def name_specimens(rows: Sequence[Row], same_specimens: Mapping[str, str]) -> None:
    families: dict[tuple[str, str | None], list[Row]] = defaultdict(list)
    for row in rows:
        families[same_specimens.get(row.group.name, row.group.name), row.sample_id].append(row)
    for family in families.values():
        _name_specimens(family)


def _sample_name(borehole: str, depth: str, reference: str, kind: str, lab_id: str) -> str:
    """SAMP_ID is often filled in only some deliveries, so it names only what nothing else does."""
    if lab_id and reference in ("", lab_id):
        return lab_id
    return (
        _composite(borehole, depth, kind, reference)
        if borehole and (reference or depth)
        else lab_id
    )


def _composite(*parts: str) -> str:
    return "_".join(parts).rstrip("_")


def _name_specimens(rows: Sequence[Row]) -> None:
    """SPEC_REF, with the depth added for all but the shallowest of those that share it."""
    keys = [(row.text("SPEC_REF"), plain(row.peek("SPEC_DPTH", "depth_m"))) for row in rows]
    depths: dict[str, set[float]] = defaultdict(set)
    for row, (reference, depth_m) in zip(rows, keys, strict=True):
        depths[reference].update([] if depth_m is None or row.damage else [depth_m])
    # Later on a blank specimen is called 1, which must not make it the lab's specimen 1.
    blank = "unnamed" if "1" in depths else None
    for row, (reference, depth_m) in zip(rows, keys, strict=True):
        row.specimen = reference or blank
        if depth_m is not None and depth_m > min(depths[reference], default=depth_m):
            row.specimen = f"{reference}@{depth_label(depth_m)}"
