"""Files that are written whole or not at all."""

import contextlib
import os
from pathlib import Path

from hydrocore.errors import InputError


def write_whole(path: str | os.PathLike[str], data: bytes) -> Path:
    target = Path(path)
    draft = target.parent / f".{target.name}.{os.getpid()}.part"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(data)
        draft.replace(target)
    except OSError as problem:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise InputError(
            f"{target} cannot be written: {problem.strerror}. Close it in other programs, or choose another place."
        ) from None
    return target
