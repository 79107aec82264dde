"""What an array's name says: the quantity, the real or imaginary part, the component."""

import re
from typing import Literal, NamedTuple

from .records import Quantity

_PART_WORDS = {"real": True, "re": True, "r": True, "imaginary": False, "imag": False, "im": False, "i": False}
_PHYSICS = re.compile(r"^(?:\w++\.)+(?![xyzXYZ0-3]$)")  # COMSOL's "comp1.mf."
_ENDING = r"(?:field|vector|vec|h|sol|solution|complex|phasor|nodal|elemental)?"
_QUANTITIES: dict[Quantity, re.Pattern[str]] = {
    "A": re.compile(rf"(?:a|u|mvp|(?:magnetic|mag)?(?:vector|vec)?potentiala?){_ENDING}(?:z|zcomponent)?{_ENDING}"),
    "B": re.compile(rf"(?:b|(?:magnetic|mag)?(?:fluxdensity|induction)b?|curla|rota){_ENDING}"),
    "J": re.compile(
        rf"(?:j(?:e|i|ind|eddy)?|(?:eddy|induced)?currentdensityj?|eddycurrents?){_ENDING}(?:z|zcomponent)?{_ENDING}"
    ),
}
_OTHER = re.compile(
    rf"(?:[hedmvtpqf]|phi|psi|mur?|nu|js|j0|hs|bs|as|[abj](?=[xyzrnt]|phi|theta)){_ENDING}(?:[xyzrnt]|phi|theta)?"
    r"|.*(?:norm|abs|magnitude|modulus|loss|heat|power|energy|force|torque|stress|electric|voltage|temperature"
    r"|fieldstrength|intensity|magneticfield|magneti[sz]ation|scalarpotential|permeab|reluctiv|conductiv|sigma"
    r"|source|exact|analytic|reference|error|residual|label|region|material|ghost|velocity).*|[abj]mag|mag[abj]"
)
_COMPONENT = re.compile(r"(.+?)([ _.:,(\[-]*+)([xyz0-3])[)\]]?(?:[ _-]component)?", re.IGNORECASE)


class PartReading(NamedTuple):
    """A name read as the text before a word for a part, that word, and the text after it."""

    before: str
    word: str
    after: str

    @property
    def is_real(self) -> bool:
        return _PART_WORDS[self.word]

    @property
    def stem(self) -> str:
        """The name without the part: "Az" from "Re(Az)", "B_x" from "B_re_x"."""
        after = re.sub(r"^[ _-]?part(?: of)?", "", self.after, flags=re.IGNORECASE)
        stem = re.sub(r"[()\[\]{}]", " ", self.before + after)
        return re.sub(r"([ _.:-])[ _.:-]++", r"\1", stem).strip(" _.:-")


def part_readings(name: str) -> list[PartReading]:
    """Every way in which a name may mark a real or an imaginary part. A partner decides which is meant."""
    readings = []
    for word in _PART_WORDS:
        for match in re.finditer(word, name, re.IGNORECASE | re.ASCII):
            before, after = name[: match.start()], name[match.end() :]
            starts_word = not before[-1:].isalpha() or match[0][0].isupper()
            if not before or not after or (starts_word and not after[0].islower()) or after.lower() in ("x", "y", "z"):
                readings.append(PartReading(before, word, after))
    return readings


def without_physics(stem: str) -> str:
    """ "Az" from "mf.Az"."""
    return _PHYSICS.sub("", stem)


def quantity_of(stem: str) -> Quantity | Literal["other"] | None:
    """The quantity that a name stands for; "other" if it plainly is none of ours, None if it does not say."""
    # Elmer ends the names of fields that are given for each element with " e".
    key = re.sub(r"[\W_]+", "", without_physics(stem).removesuffix(" e").casefold())
    for quantity, pattern in _QUANTITIES.items():
        if pattern.fullmatch(key):
            return quantity
    return "other" if _OTHER.fullmatch(key) else None


def component_of(stem: str) -> tuple[str, str] | None:
    """The vector and the axis that a name may stand for: ("B", "x") from "Bx", ("B", "0") from "B:0"."""
    match = _COMPONENT.fullmatch(stem)
    if not match or (match[3].isdigit() and not match[2] and quantity_of(match[1]) != "B"):
        return None
    return match[1], match[3].lower()
