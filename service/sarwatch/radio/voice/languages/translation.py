"""Turns a call in another language into English tokens that point at the words as typed.

Nothing is translated unless the call is evidently in that language, and a name never is.
"""

from sarwatch.radio.voice.languages.french import FRENCH
from sarwatch.radio.voice.languages.german import GERMAN
from sarwatch.radio.voice.languages.italian import ITALIAN
from sarwatch.radio.voice.languages.spanish import SPANISH
from sarwatch.radio.voice.languages.tables import Entry, Language
from sarwatch.radio.voice.numbers import DECIMAL_WORDS, NUMBER_WORDS
from sarwatch.radio.voice.position_words import (
    DEGREES,
    HEMISPHERES,
    MINUTES,
    NORTHINGS,
    RANGE_UNITS,
)
from sarwatch.radio.voice.tokens import Gap, Token, words

_LANGUAGES = (FRENCH, SPANISH, GERMAN, ITALIAN)
_ENGLISH = words("""
    THIS IS WE ARE THE AND OUR MY YOU YOUR WITH HAVE HAS OF TO FROM FOR AT NEED PLEASE PERSONS
    PEOPLE BOARD ABOARD SINKING WATER FIRE VESSEL BOAT NORTH SOUTH EAST WEST DEGREES CHANNEL CHECK
""")
_PARTICLES = words("DE DU DES LA LE LES DEL DEI DELLA DI EL LOS LAS Y")
_THIS_IS = ("THIS", "IS")
_SIGNALS = words("MAYDAY PAN SECURITE RELAY HELP STATIONS COASTGUARD RADIO")
_ANGLE_ENDS = DEGREES | MINUTES | {'"', "SECONDS"}
_COUNTED = words("PERSON PERSONS PEOPLE ADULT CHILD CREW MILE DECIMAL") | _ANGLE_ENDS | HEMISPHERES
_MAX_NAME_WORDS = 5


def in_english(tokens: list[Token], text: str) -> list[Token]:
    english = len({token.word for token in tokens} & _ENGLISH)
    calls = (_Call(tokens, text, language) for language in _LANGUAGES)
    weight, call = max(((call.evidence(), call) for call in calls), key=lambda pair: pair[0])
    return call.translated() if weight >= 2 and weight > english else tokens


class _Call:
    """A call, taken to be in one language."""

    def __init__(self, tokens: list[Token], text: str, language: Language) -> None:
        self._tokens, self._language = tokens, language
        self._typed = [text[token.start : token.end] for token in tokens]
        self._is_cased = any(map(str.islower, self._typed))
        self._entries = [language.entry(tokens, at) for at in range(len(tokens))]
        self._names = self._name_tokens()

    def evidence(self) -> float:
        """How many words belong to this language alone. A cry or a trouble counts double."""
        weights: dict[tuple[str, ...], float] = {}
        at = 0
        while at < len(self._tokens):
            entry = self._entry(at)
            if entry and entry.role != "shared" and not self._looks_like_a_name(at, entry):
                heard = tuple(token.word for token in self._tokens[at : at + entry.length])
                is_grave = entry.role == "trouble" or entry.english[0] == "MAYDAY"
                weight = 0.5 if entry.role == "number" else entry.length + is_grave
                weights[heard] = weight * (heard != entry.english)
            at += entry.length if entry else 1
        return sum(weights.values())

    def translated(self) -> list[Token]:
        done: list[Token] = []
        at, was_trouble = 0, False
        while at < len(self._tokens):
            token, entry = self._tokens[at], self._entry(at)
            length = entry.length if entry else 1
            english = self._meaning(at, entry, done)
            end = self._tokens[at + length - 1].end
            meant = [
                Token(word, token.start, end, Gap.SPACE if n else token.gap)
                for n, word in enumerate(english)
            ]
            is_negation = length == 1 and token.word == self._language.trailing_negation
            if is_negation and was_trouble and token.gap <= Gap.SPACE:
                self._negate(done)
            else:
                done += meant
            at, was_trouble = at + length, entry is not None and entry.role == "trouble"
        return done

    @staticmethod
    def _negate(done: list[Token]) -> None:
        """WIR SINKEN NICHT: English puts the negation before the trouble, after any WE ARE."""
        at = next(n for n, token in enumerate(done) if token.start == done[-1].start)
        while at < len(done) - 1 and done[at].word in ("WE", "I", "ARE", "AM", "IS"):
            at += 1
        if at and done[at - 1].word == "NOT":
            return  # the NE of NE COULE PAS has said it, and two would undo each other
        done[at : at + 1] = done[at]._replace(word="NOT"), done[at]._replace(gap=Gap.SPACE)

    def _entry(self, at: int) -> Entry | None:
        return self._entries[at] if at < len(self._tokens) and at not in self._names else None

    def _meaning(self, at: int, entry: Entry | None, done: list[Token]) -> tuple[str, ...]:
        word = self._tokens[at].word
        if at in self._names:
            return (word,)
        if entry is None or entry.length == 1:
            measured = self._language.after_measure.get(word)
            if measured and self._is_in_position(at, measured[0], done):
                return measured
        if entry is None:
            return (word,)
        following = self._entry(at + entry.length)
        if entry.english == _THIS_IS and entry.length == 1 and not self._announces(at):
            return ("HERE",)
        if entry.english == ("THE",) and following is None:
            # It may begin the name of a ship or a place, unless it is typed as in ICI LE Goeland.
            is_article = self._typed[at].islower() and not self._is_plain()
            is_announced = tuple(token.word for token in done[-2:]) == _THIS_IS
            return entry.english if is_article and is_announced else (word,)
        if entry.length == 1 and word in self._language.articles_for_one:
            next_word = following.english[0] if following else ""
            last = done[-1].word if done and self._tokens[at].gap <= Gap.SPACE else ""
            is_counted = next_word in _COUNTED | NUMBER_WORDS
            is_counted |= following is None and last in NUMBER_WORDS | DECIMAL_WORDS
            return entry.english if is_counted else ("A",)
        return entry.english

    def _is_in_position(self, at: int, english: str, done: list[Token]) -> bool:
        """O is west in three of these languages and east in German, but mostly it is OR."""
        last = done[-1] if done else Token("", 0, 0, Gap.STOP)
        if english == "OF":
            return last.word in HEMISPHERES | RANGE_UNITS | DEGREES or last.word[-4:] in HEMISPHERES
        if len(english) > 1 and last.word in RANGE_UNITS | NORTHINGS:
            return True
        ends_angle = last.is_number or last.word in NUMBER_WORDS | _ANGLE_ENDS
        sides = [token.word for token in done[-18:] if token.word in HEMISPHERES]
        if not (ends_angle and NORTHINGS.intersection(sides[-1:])):
            return False
        # In DIECI GRADI E TRENTA PRIMI, E is AND.
        following, ahead = self._entry(at + 1), self._tokens[at + 1 : at + 2]
        goes_on = any(token.is_number and token.gap <= Gap.SPACE for token in ahead)
        goes_on |= following is not None and following.role == "number"
        return not (len(english) == 1 and last.word in DEGREES and goes_on)

    def _announces(self, at: int) -> bool:
        """Whether ICI, AQUI, HIER or QUI brings in the speaker's name, and is not merely HERE."""
        following = self._entries[at + 1] if at + 1 < len(self._tokens) else None
        if at + 1 == len(self._tokens) or self._tokens[at + 1].gap > Gap.COMMA:
            return False
        is_named = self._is_cased and not self._typed[at + 1].islower()
        if following and following.role != "vessel" and following.english != ("THE",):
            return is_named and not self._language.capitalises_nouns and self._opens_clause(at)
        return self._opens_clause(at) and (is_named or following is not None or self._is_plain())

    def _is_plain(self) -> bool:
        """Where the typist gave no name a capital, one without may still be a name."""
        return not any(typed.istitle() and len(typed) > 1 for typed in self._typed[1:])

    def _opens_clause(self, at: int) -> bool:
        last = self._entries[at - 1] if at else None
        return self._tokens[at].gap > Gap.SPACE or last is None or last.english[-1] in _SIGNALS

    def _looks_like_a_name(self, at: int, entry: Entry) -> bool:
        """A capital in mid-sentence: the FUEGO of TIERRA DEL FUEGO."""
        last = at + entry.length - 1
        is_titled = self._is_cased and self._typed[last].istitle()
        is_titled &= self._tokens[last].gap <= Gap.SPACE
        return is_titled and not self._language.capitalises_nouns

    def _name_tokens(self) -> set[int]:
        """Wherever a name that was announced is said: FEU FOLLET is not on fire."""
        said, names = [token.word for token in self._tokens], set[tuple[str, ...]]()
        for at, entry in enumerate(self._entries):
            if tuple(said[at : at + 2]) == _THIS_IS:
                names.add(self._name(at + 2))
            elif entry and self._leads_to_name(at, entry):
                names.add(self._name(at + entry.length))
        return {
            at + n
            for name in names - {()}
            for at in range(len(said))
            if said[at] == name[0] and tuple(said[at : at + len(name)]) == name
            for n in range(len(name))
        }

    def _leads_to_name(self, at: int, entry: Entry) -> bool:
        if entry.english == _THIS_IS:
            return entry.length > 1 or self._announces(at)
        return entry.role == "vessel"

    def _name(self, start: int) -> tuple[str, ...]:
        """The capitalised words from here, or those that are said twice running."""
        heard = [token.word for token in self._tokens[start : start + 2 * _MAX_NAME_WORDS]]
        entries = self._entries[start : start + 2]
        if not heard or self._tokens[start].gap > Gap.LINE:
            return ()
        if any(entry and entry.role == "vessel" for entry in entries[:1]):
            return ()
        for length in range(2, _MAX_NAME_WORDS + 1):
            is_cry = entries[0] is not None and entries[0].length >= length
            if heard[:length] == heard[length : 2 * length] and not is_cry:
                return tuple(heard[:length])
        end = start
        for at in range(start, start + min(len(heard), _MAX_NAME_WORDS)):
            entry, typed = self._entries[at], self._typed[at]
            is_noun = entry is not None and self._language.capitalises_nouns
            if (at > start and self._tokens[at].gap > Gap.SPACE) or is_noun:
                break
            if entry and entry.role == "vessel":
                return ()
            if typed.istitle() and self._is_cased:
                end = at + 1
            elif at == start or self._tokens[at].word not in _PARTICLES:
                break
        return tuple(heard[: end - start])
