"""A station's files, with all that the user has said about them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from hydrocore.io.options import ReadOptions
from hydrocore.io.sources import Upload
from hydrocore.station import Exclusion


@dataclass(frozen=True)
class Project:
    uploads: tuple[Upload, ...]
    options: ReadOptions = field(default_factory=ReadOptions)
    exclusions: tuple[Exclusion, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
