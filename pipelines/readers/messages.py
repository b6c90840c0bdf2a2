"""Messages about a file, in both languages: the report's is not known while a file is read."""

from pipelines.text.marks import Codes
from pipelines.text.words import Words, read_phrases

_ENGLISH = Words(read_phrases("pipelines.readers"), Codes(()), "en", "message")
_CHINESE = _ENGLISH.within("message", "zh")


class Message(str):
    """The English text, which carries the Chinese."""

    zh: str


def tell(key: str, /, **values: object) -> Message:
    """A phrase under [message] in words.toml. A value may be a message itself."""
    message = Message(_ENGLISH.say(key, **values))
    message.zh = _CHINESE.say(key, **{n: getattr(v, "zh", v) for n, v in values.items()})
    return message
