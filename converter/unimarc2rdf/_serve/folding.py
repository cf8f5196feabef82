"""Reduce text to the form in which a search compares it."""

import polars as pl

# Letters that Unicode does not decompose into a plain letter and an accent.
_LETTERS = {
    **{"œ": "oe", "æ": "ae", "ß": "ss", "þ": "th", "ø": "o", "ł": "l", "đ": "d", "ð": "d"},
    **{"ħ": "h", "ı": "i", "ς": "σ", "ґ": "г"},
}
# Accents, invisible formatting, and the primes that romanized Russian has for its soft sign.
_IGNORED = r"[\p{M}\p{Cf}ʹʺ]"


def folded(text: pl.Expr) -> pl.Expr:
    """Drop case, accents, ligatures and punctuation: `L'Œuvre (été)` becomes `l oeuvre ete`."""
    plain = text.str.normalize("NFKD").str.to_lowercase().str.replace_all(_IGNORED, "")
    words = plain.str.replace_many(_LETTERS).str.replace_all(r"[[^\p{L}\p{N}]ʻʼ]+", " ")
    return words.str.strip_chars()


def folded_text(text: str) -> str:
    return str(pl.select(folded(pl.lit(text))).item())
