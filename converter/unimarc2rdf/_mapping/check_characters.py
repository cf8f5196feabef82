"""Compute the check characters of the identifiers that the tool reads or mints."""

import string
from collections.abc import Callable

_ARK_ALPHABET = "0123456789bcdfghjkmnpqrstvwxz"
_ELEVEN = "0123456789X"


def ark(digits: str) -> str:
    """Return the check character of a BnF ARK. It covers `cb` and the digits, but not `12148/`."""
    values = (max(_ARK_ALPHABET.find(character), 0) for character in f"cb{digits}")
    return _ARK_ALPHABET[sum(place * value for place, value in enumerate(values, 1)) % 29]


def frbnf(digits: str) -> str:
    return _ELEVEN[sum(place * int(digit) for place, digit in enumerate(digits, 1)) % 11]


def ppn(digits: str) -> str:
    total = sum(weight * int(digit) for weight, digit in enumerate(reversed(digits), 2))
    return _ELEVEN[-total % 11]


def isni(digits: str) -> str:
    """Return the check character of an ISNI or ORCID, by ISO 7064 MOD 11-2."""
    total = 0
    for digit in digits:
        total = (total + int(digit)) * 2
    return _ELEVEN[(1 - total) % 11]


def isan(digits: str) -> str:
    """Return the check character of an ISAN, by ISO 7064 MOD 37,36."""
    total = 36
    for digit in digits:
        total = ((total + int(digit, 36)) % 36 or 36) * 2 % 37
    return (string.digits + string.ascii_uppercase)[(37 - total) % 36]


def has_valid_check(check: str, number: str) -> bool:
    """True if the number ends in the check character that the named algorithm gives."""
    try:
        return CHECKS[check](number[:-1]).upper() == number[-1:].upper()
    except ValueError:
        return False


# The algorithms, by the names that the `check` of a table or profile uses.
CHECKS: dict[str, Callable[[str], str]] = {
    "ark": ark,
    "frbnf": frbnf,
    "ppn": ppn,
    "isni": isni,
    "isan": isan,
}
