"""Which code page text is in, where it is not Unicode."""

import re

from hedgewatt.inputs.limits import MIB

_OTHER_SCRIPTS = ["cp932", "cp1251", "cp1253", "gb18030", "cp949"]
_VOWEL = "[aeiouyáéíóú]"
_POLISH, _CZECH = "[ąćęłńóśźż]", "[áäčďéěíĺľňóôŕřšťúůýž]"
_CENTRAL = (_POLISH, _CZECH, "[áéíóöőúüű]", "[ăâîşţ]", "[čćđšž]", "[äöüß]")
# For each code page, the accented letters of each of its languages. Where two pages put different letters on
# one byte, the letter's neighbours tell them apart: è is not followed by a vowel, but č is. Of two pages
# that fit equally, the earlier is taken.
_ALPHABETS = {
    "cp1252": (
        "[äöüßé]",
        "[åäöšž]|é(?!ø)",
        f"[æå]|é(?!ø)|(?<!{_VOWEL})ø(?![eiíá])",
        f"[àâçéêîôœü]|(?<={_VOWEL})[ëï]|(?<=o)[ùû]|û(?=\\w)|(?<=\\w)è(?!{_VOWEL}|\\b)",
        f"[áéíóúü]|(?<={_VOWEL})ñ(?={_VOWEL})|^ñ",
        "[àáâãçéêíóôú]|õ(?=e)",
        r"[àèéìòù]\b",
        f"[àçéíòóúü]|(?<={_VOWEL})ï|è(?=[lnrs])",
        r"[äöüšž]|õ(?=\w)",
    ),
    "cp1254": ("[âçîöşü]|û(?=\\w)|i̇|(?<=[aeıioöuü])ğ|(?<![eiouöü].)(?<![eiouöü]..)ı",),
    "cp1250": _CENTRAL,
    "cp1257": ("[ąčęėįšųūž]", "[āčēģīķļņšūž]"),
    "iso8859_2": _CENTRAL,
}
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_SIGNS = re.compile(
    r"[€¢°µ§©®×·«»–—‘’“”„…•\xa0]|[£¥±](?=[km]wh?|per|[^a-z]|.?$)|(?<=m)[²³]\b|(?<=co)²|(?<=n)º|\b[ºª]\b"
)


def code_page(content: bytes) -> str:
    """Detectors are unreliable on a few accented letters, so they are asked about other scripts only."""
    first = re.search(rb"[\x80-\xff]", content)
    start = content.rfind(b"\n", 0, first.start() if first else 0) + 1
    lines = [line for line in content[start : start + MIB].splitlines() if not line.isascii()]
    words = list(dict.fromkeys(w for line in lines[:2000] for w in _WORD.findall(line) if not w.isascii()))
    fits = {page: _fit(words[:200], page) for page in _ALPHABETS}
    best = max(fits, key=lambda page: fits[page])
    sample = b"\n".join(lines[:50])
    is_latin = fits[best][0] == len(words[:200]) and all(re.search(rb"[A-Za-z]", w) for w in words if w[3:])
    if is_latin or not re.search(rb"[\x80-\xff]{4}|(?:[\x81-\x9f][\x40-\xfc]){3}", sample):
        return best
    from charset_normalizer import from_bytes

    found = from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best()
    return found.encoding if found else best


def _fit(words: list[bytes], page: str) -> tuple[int, int]:
    """How many words are spelled as in some language of the page, and how many as in a single one."""
    texts = [_SIGNS.sub(" ", word.decode(page, "replace").lower()) for word in words]
    spelled = [[re.sub(letters, "", text).isascii() for text in texts] for letters in _ALPHABETS[page]]
    return sum(map(any, zip(*spelled, strict=True))), max(map(sum, spelled))
