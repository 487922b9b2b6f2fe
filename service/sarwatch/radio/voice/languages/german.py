"""German, as it is spoken on the radio. An umlaut may also be typed with an E."""

from sarwatch.radio.voice.languages.tables import Language

_SMALL_WORDS = "EIN ZWEI DREI VIER FUNF SECHS SIEBEN ACHT NEUN ZEHN ELF ZWOLF DREIZEHN VIERZEHN"
_SMALL = ["", *_SMALL_WORDS.split(), "FUNFZEHN", "SECHZEHN", "SIEBZEHN", "ACHTZEHN", "NEUNZEHN"]
_TEN_WORDS = "ZWANZIG DREISSIG VIERZIG FUNFZIG SECHZIG SIEBZIG ACHTZIG NEUNZIG"
_TENS = dict(enumerate(_TEN_WORDS.split(), 2))


def _spell(number: int) -> set[str]:
    hundreds, rest = divmod(number, 100)
    tens, units = divmod(rest, 10)
    end = _SMALL[rest] if rest < 20 else f"{_SMALL[units]}UND" * (units > 0) + _TENS[tens]
    ends = [end, "EINS", "EINE", "EINEN"] if rest == 1 else [end]
    leads = [f"{_SMALL[hundreds]}HUNDERT" * (hundreds > 0), *["HUNDERT"] * (hundreds == 1)]
    spellings = {lead + end or "NULL" for lead in leads for end in ends}
    for usual, other in (("ZWEI", "ZWO"), ("FUNF", "FUENF"), ("ZWOLF", "ZWOELF")):
        spellings |= {each.replace(usual, other) for each in spellings}
    return spellings


GERMAN = Language(
    telling="""
        RECEIVED MAYDAY = mayday erhalten|empfangen, erhalten|empfangen mayday;
        CANCEL = widerrufe, annulliere, storniere; FALSE ALARM = fehlalarm;
        DISTRESS ALERT = notalarm, notruf, seenotalarm; BY MISTAKE = versehentlich, irrtümlich;
        THIS IS = hier, hier ist|spricht; 3 TIMES = dreimal;
        ALL STATIONS = an? alle funkstellen|seefunkstellen|schiffsfunkstellen|schiffe|stationen;
        OVER = bitte? kommen; OUT = ende; ROGER = verstanden; CALL SIGN = rufzeichen;
        CORRECTION = ich? berichtige|korrigiere, berichtigung, korrektur; PHONE = telefonnummer;
        RADIO CHECK = funkprobe, funkcheck; COASTGUARD = küstenwache, seenotleitung;
        PLEASE = bitte; THANKS = danke, danke|dank für ihre|die|eure hilfe;
        WE ARE = wir sind, wir befinden uns; WE HAVE = wir? haben; I AM = ich bin; WE = wir;
        I HAVE = ich? habe; I = ich; MY = mein, meine; OUR = unser, unsere; YOUR = ihre;
        IS = ist; ARE = sind; AND = und; OR = oder; WITH = mit; NOT = nicht; NO = kein|keine|keinen;
        NO ASSISTANCE REQUIRED = brauchen|benötigen|brauche|benötige? keine hilfe;
        NEED = brauche|brauchen, benötige|benötigen|benoetigen, erbitte|erbitten;
        PROCEEDING = kommen|komme zu|zur hilfe; BOUND FOR = unterwegs|kurs nach, auf dem weg nach;
        LEFT = ausgelaufen aus|von|in; AFTER = nach; QUICKLY = schnell; NOW = jetzt;
        BECAUSE OF = auf grund des|eines|einer|von;
        ABOUT = etwa, ungefähr, circa; PERSONS = personen, leute, mann; ADULTS = erwachsene;
        CHILDREN = kinder; CREW = besatzung, besatzungsmitglieder; PASSENGERS = passagiere;
        TWO OF US = zu zweit; THREE OF US = zu dritt; FOUR OF US = zu viert; FIVE OF US = zu fünft;
        ON BOARD = an bord; ALONE = allein, alleine; INJURED = verletzt, verletzte, verletzter;
        LIFERAFT = rettungsinsel; TOW = schlepphilfe; MINUTES = minuten; SECONDS = sekunden;
        DECIMAL = komma; SOUTH = süd, sued, süden; EAST = ost, osten; WEST = westen;
        NORTH OF = nördlich|noerdlich von|vom?; SOUTH OF = südlich|suedlich von|vom?;
        EAST OF = östlich|oestlich von|vom?; WEST OF = westlich von|vom?;
        NORTHEAST OF = nordöstlich von|vom?; NORTHWEST OF = nordwestlich von|vom?;
        SOUTHEAST OF = südöstlich von|vom?; SOUTHWEST OF = südwestlich von|vom?;
        NORTH = nördlicher|nördliche breite; SOUTH = südlicher|südliche breite;
        EAST = östlicher|östliche länge; WEST = westlicher|westliche länge;
        MILES = seemeilen, meilen; MILE = seemeile, meile; CABLES = kabellängen;
        NEAR = nahe, in der nähe von|der|des?; OFF = querab von?; POSITION = standort, koordinaten;
        LATITUDE = breite; BEARING = peilung; COURSE = kurs; KNOTS = knoten
    """,
    trouble="""
        HELP US = hilfe hilfe, helfen sie uns|mir, helft|hilf uns|mir, bitte helfen, zu hilfe;
        NEED HELP = brauche|brauchen|benötige|benötigen|benoetigen dringend|sofort? hilfe;
        REQUIRE IMMEDIATE ASSISTANCE =
            erbitte|erbitten|benötige|benötigen|brauchen sofortige|dringende hilfe;
        REQUIRE ASSISTANCE = erbitte|erbitten dringend? hilfe, bitte|bitten um hilfe;
        IN DISTRESS = in seenot|not; IN DANGER = in gefahr|lebensgefahr;
        WE ARE SINKING = wir sinken, wir gehen unter; SINKING = sinkt, sinken, sinke, geht unter;
        SUNK = gesunken, untergegangen; GOING TO SINK = droht|drohen zu sinken;
        FLOODING = wassereinbruch, leckgeschlagen, ein leck, wasser im schiff|boot|maschinenraum;
        TAKING ON WATER = machen|macht|nehmen|nimmt wasser, läuft|laufen voll;
        FIRE = feuer, brennt, brennen, in brand|flammen, brand an|im, maschinenbrand, motorbrand,
            feuer|brand ist? aus dem|der|den;
        COLLISION = kollision, kollidiert, zusammenstoß, gerammt; LISTING = schlagseite;
        AGROUND = auf grund, aufgelaufen, gestrandet, festgekommen, grundberührung|grundberuehrung;
        CAPSIZED = gekentert, kenterung, kentert; DANGER OF CAPSIZING = droht|drohen zu kentern;
        MAN OVERBOARD = mann|mensch|person|frau|kind über|ueber bord, person|mensch im wasser;
        FALLEN OVERBOARD = über|ueber bord gegangen|gefallen?, ins wasser gefallen;
        ABANDONING = verlassen das schiff|boot, gehen in die rettungsinsel, geben das schiff auf;
        ADRIFT = manövrierunfähig|manoevrierunfaehig, treiben, treibt, treibend;
        ENGINE FAILURE = maschinenschaden|maschinenausfall, motorschaden|motorausfall,
            motor|maschine ist? ausgefallen;
        STEERING FAILURE = ruderschaden, ruderbruch, ruderausfall; DISMASTED = mastbruch;
        PIRACY = piraten, piratenangriff; UNCONSCIOUS = bewusstlos;
        MEDICAL EMERGENCY = medizinischer|medizinischen notfall, herzinfarkt, schwer verletzt;
        FIRE IS OUT = feuer|brand ist? gelöscht|aus; FLARE SIGHTED = rote rakete|leuchtrakete
    """,
    vessels="""
        YACHT = segelyacht, segeljacht, segelboot; MOTOR YACHT = motorjacht; VESSEL = schiff;
        MOTOR BOAT = motorboot, sportboot; MOTOR VESSEL = motorschiff, frachter; TUG = schlepper;
        FISHING VESSEL = fischkutter, kutter, fischereifahrzeug; FERRY = fähre; RIB = schlauchboot
    """,
    shared="""
        THE = der, die, das, dem, den; BOAT = boot; IN = im; ON = auf; OFF = vor; NEAR = bei;
        OF = von; FOR = für; TO = zu, zum, zur; IT = es; YOU = sie; YES = ja; NO = nein;
        IF = wenn, falls; DEGREES = grad; NORTH = nord, norden; MILES = sm; CHILD = kind;
        HELP = hilfe; WATER = wasser; CHANNEL = kanal; HELLO = hallo, moin; ABOUT = ca;
        FALLING = pegel|wasserstand|luftdruck|barometer sinkt
    """,
    after_measure="E = o",
    spell=_spell,
    articles_for_one="EIN EINE EINEN",
    trailing_negation="NICHT",
    capitalises_nouns=True,
)
