"""Files that are written whole or not at all."""

import contextlib
import os
import secrets
from pathlib import Path

from hydrocore.errors import InputError

DRAFT = ".part"


def replace_whole(target: Path, data: bytes, mode: int = 0o666) -> None:
    """A kill or a power cut leaves the old file or the new one. `mode` says who may read it."""
    draft = target.parent / f".{target.name}.{secrets.token_hex(4)}{DRAFT}"
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise


def write_whole(path: str | os.PathLike[str], data: bytes) -> Path:
    target = Path(path)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        replace_whole(target, data)
    except OSError as problem:
        raise InputError(
            f"{target} cannot be written: {problem.strerror}. Close it in other programs, or choose another place."
        ) from None
    return target
