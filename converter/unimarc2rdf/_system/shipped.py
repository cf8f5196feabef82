"""The locations of the mapping tables and SHACL shapes that come with the tool."""

from pathlib import Path

PACKAGE = Path(__file__).parents[1]
# A wheel carries them inside the package; a checkout has them at its top level.
_ROOT = PACKAGE / "_data" if (PACKAGE / "_data").is_dir() else PACKAGE.parents[1]

MAPPINGS = _ROOT / "mappings"
RELEASED_MAPPINGS = _ROOT / "released-mappings"
SHAPES = _ROOT / "shapes"
