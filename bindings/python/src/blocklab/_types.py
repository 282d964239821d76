"""The type aliases that the modules share."""

import os
from typing import Any

# A document of the program's JSON.
Json = Any
StrPath = str | os.PathLike[str]
