"""Whole calls are in voice_calls/languages.txt. These are model-written, as those are."""

import pytest

from sarwatch.domain.maritime.gazetteer import Gazetteer, NamedPlace
from sarwatch.domain.maritime.geometry import destination, distance_nm
from sarwatch.domain.screen import sign_of_trouble
from sarwatch.radio.voice import read_voice
from sarwatch.radio.voice.languages import in_english
from sarwatch.radio.voice.languages.french import FRENCH
from sarwatch.radio.voice.languages.german import GERMAN
from sarwatch.radio.voice.languages.italian import ITALIAN
from sarwatch.radio.voice.languages.spanish import SPANISH
from sarwatch.radio.voice.tokens import tokenise
from tests.support.world import World


@pytest.mark.parametrize(
    ("words", "count"),
    [
        ("une personne à bord", 1),
        ("soixante et onze personnes à bord", 71),
        ("quatre-vingt-dix-sept personnes à bord", 97),
        ("deux cents personnes à bord", 200),
        ("tenemos dieciséis personas a bordo", 16),
        ("tenemos quinientas cuarenta y dos personas a bordo", 542),
        ("hundertachtundzwanzig Personen an Bord", 128),
        ("zwoelf Personen an Bord", 12),
        ("abbiamo centottantuno persone a bordo", 181),
        ("abbiamo ventotto persone a bordo", 28),
    ],
)
def test_numbers_are_read_in_each_language(words, count):
    assert read_voice(f"Mayday, {words}").report.persons_on_board == count


@pytest.mark.parametrize(
    "words",
    [
        "nous sommes à cinq milles à l'ouest de Île Verte",
        "estamos a cinco millas al oeste de Île Verte",
        "wir sind fünf Seemeilen westlich von Île Verte",
        "siamo a cinque miglia a ovest di Île Verte",
    ],
)
def test_a_landmark_is_plotted_in_each_language(words):
    island = NamedPlace("Île Verte", 45.0, -4.0)
    position = read_voice(f"Mayday, {words}", gazetteer=Gazetteer([island])).report.position
    assert distance_nm(position, destination(island, 270, 5)) < 0.01


@pytest.mark.parametrize(
    "call",
    [
        "Port Alder, this is Au Secours, radio check",
        "SOCORRO SOCORRO THIS IS PETREL CHANNEL SIX",
        "Harbour control, La Vie Est Belle, due in at six",
        "Petrel, Petrel, Santa Maria del Socorro",
    ],
)
def test_an_english_call_is_left_as_it_is(call):
    assert in_english(tokenise(call), call) == tokenise(call)


@pytest.mark.parametrize(
    "call",
    [
        "Capitainerie, ici Goéland, nous passons le feu vert, merci de votre aide, terminé",
        "Puerto, aquí Gaviota, gracias por su ayuda, no necesitamos asistencia, cambio",
        "Hafenmeister, hier ist Möwe, wir brauchen keine Hilfe, danke, Ende",
        "Marina, qui Aurora, siamo in arrivo, chiediamo un posto barca, passo",
        "Marina, qui Aurora, imbarchiamo acqua dolce al molo, passo",
        "Capitainerie, ici Goéland, le skipper est retourné au port, terminé",
        "Ici Goéland, le bateau ne coule pas",
        "Hier ist Möwe, auf Grund des Wetters bleiben wir im Hafen, Ende",
    ],
)
def test_routine_talk_stays_routine(call):
    report = read_voice(call).report
    assert (report.type, report.nature) == ("traffic", None)


@pytest.mark.parametrize("language", [FRENCH, GERMAN, ITALIAN, SPANISH])
def test_the_word_screen_knows_every_trouble_that_the_reader_does(language):
    troubles = {
        " ".join(phrase)
        for phrase, entry in language.phrases.items()
        if entry.role == "trouble" and entry.english != ("FIRE", "IS", "OUT")
    }
    assert len(troubles) > 100
    # IN NOT is English too, so the screen wants to hear who is.
    assert {each for each in troubles if not sign_of_trouble(each)} <= {"IN NOT"}


@pytest.mark.parametrize(
    ("text", "rings"),
    [
        ("Hombre al mar", True),
        ("Wir sind in Not", True),
        ("Le feu du moteur se propage", True),
        ("merci besoin d'aide", True),
        ("danke für alles brauchen Hilfe", True),
        ("ΦΩΤΙΑ ΣΤΟ ΠΛΟΙΟ", True),
        ("ΒΟΥΛΙΑΖΟΥΜΕ", True),
        ("Nous passons le feu de Pen Men, merci pour votre aide", False),
        ("Danke für die schnelle Hilfe", False),
        ("No necesitamos asistencia", False),
        ("Due in not later than six, in brand new oilskins", False),
    ],
)
def test_foreign_trouble_rings_though_its_sender_calls_it_traffic(text, rings):
    inbox = World().when({"type": "traffic", "text": text}).inbox
    assert [item.ringing for item in inbox] == [True] * rings
