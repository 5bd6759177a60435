"""The hash that names cached results and tells whether a file has changed."""

from hashlib import sha256


def digest(*parts: object) -> bytes:
    """A hash of bytes, and of anything else by its repr."""
    state = sha256()
    for part in parts:
        data = part if isinstance(part, bytes) else repr(part).encode()
        state.update(len(data).to_bytes(8, "little"))
        state.update(data)
    return state.digest()[:20]
