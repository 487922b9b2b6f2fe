"""The form of a language's tables.

A table is entries parted by semicolons: `ENGLISH WORDS = a phrase, another`. In a phrase, `a|b` is
either word and `a?` an optional one. Accents, case and apostrophes do not count.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import Literal, NamedTuple

from sarwatch.radio.voice.numbers import in_words
from sarwatch.radio.voice.tokens import Gap, Token, tokenise

Role = Literal["telling", "trouble", "vessel", "shared", "number"]


class Entry(NamedTuple):
    english: tuple[str, ...]
    role: Role
    length: int  # in tokens of the call


class Language:
    """`shared` holds what English or a ship's name may have too, so it is no sign of the language.

    `after_measure` holds the words that mean this only in a position, as the French EST does.
    `spell` gives the spellings of a number below 1,000, which are matched without their spaces.
    """

    def __init__(
        self,
        *,
        telling: str,
        trouble: str,
        vessels: str,
        shared: str,
        after_measure: str,
        spell: Callable[[int], Iterable[str]],
        articles_for_one: str,
        trailing_negation: str = "",
        capitalises_nouns: bool = False,
    ) -> None:
        tables: dict[Role, str] = {
            "shared": shared,
            "telling": telling,
            "vessel": vessels,
            "trouble": trouble,
        }
        self.phrases: dict[tuple[str, ...], Entry] = {}
        for role, table in tables.items():
            for phrase, english in _entries(table):
                if phrase in self.phrases:
                    raise ValueError(f"{' '.join(phrase)} is listed twice: accents do not count")
                self.phrases[phrase] = Entry(english, role, len(phrase))
        self._openings = {phrase[:n] for phrase in self.phrases for n in range(1, len(phrase) + 1)}
        self._numbers = {key: in_words(n) for n in range(1000) for key in spell(n)}
        self._number_openings = {key[:n] for key in self._numbers for n in range(1, len(key) + 1)}
        self.after_measure = {phrase[0]: english for phrase, english in _entries(after_measure)}
        self.articles_for_one = frozenset(articles_for_one.split())
        self.trailing_negation = trailing_negation
        self.capitalises_nouns = capitalises_nouns

    def entry(self, tokens: list[Token], at: int) -> Entry | None:
        """The longest phrase or number that starts at a token."""
        found: Entry | None = None
        heard: tuple[str, ...] = ()
        for token in tokens[at : at + 8]:
            if heard and token.gap > Gap.LINE:
                break
            heard += (token.word,)
            if heard in self.phrases:
                found = self.phrases[heard]
            elif number := self._numbers.get("".join(heard)):
                found = Entry(number, "number", len(heard))
            elif heard not in self._openings and "".join(heard) not in self._number_openings:
                break
        return found


def _entries(table: str) -> Iterator[tuple[tuple[str, ...], tuple[str, ...]]]:
    for entry in filter(str.strip, table.split(";")):
        english, phrases = entry.split("=")
        for phrase in phrases.split(","):
            slots = [
                [*map(_folded, slot.rstrip("?").split("|")), *[()] * slot.endswith("?")]
                for slot in phrase.split()
            ]
            for choice in product(*slots):
                yield sum(choice, ()), tuple(english.split())


def _folded(spelling: str) -> tuple[str, ...]:
    return tuple(token.word for token in tokenise(spelling))
