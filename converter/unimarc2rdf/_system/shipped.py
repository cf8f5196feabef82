"""Where the shipped mapping tables and shapes are."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# A wheel carries them inside the package; a checkout has them at its top level.
_ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parents[1]

MAPPINGS = _ROOT / "mappings"
SHAPES = _ROOT / "shapes"
