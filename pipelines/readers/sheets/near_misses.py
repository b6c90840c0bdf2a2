"""The field that an unread header nearly names. It is suggested, and never read."""


def likely_field(header: str) -> str:
    return ""
