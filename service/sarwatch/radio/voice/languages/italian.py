"""Italian, as it is spoken on the radio."""

from sarwatch.radio.voice.languages.tables import Language

_SMALL_WORDS = """
    UNO DUE TRE QUATTRO CINQUE SEI SETTE OTTO NOVE DIECI UNDICI DODICI TREDICI QUATTORDICI QUINDICI
    SEDICI DICIASSETTE DICIOTTO DICIANNOVE
"""
_SMALL = ["", *_SMALL_WORDS.split()]
_TEN_WORDS = "VENTI TRENTA QUARANTA CINQUANTA SESSANTA SETTANTA OTTANTA NOVANTA"
_TENS = dict(enumerate(_TEN_WORDS.split(), 2))


def _spell(number: int) -> set[str]:
    hundreds, rest = divmod(number, 100)
    tens, units = divmod(rest, 10)
    if rest < 20:
        ends = [_SMALL[rest]]
    else:
        ends = [_TENS[tens][: -1 if units in (1, 8) else None] + _SMALL[units]]
    ends += [end[:-1] + gender for end in ends if end.endswith("UNO") for gender in ("", "A")]
    lead = _SMALL[hundreds] * (hundreds > 1) + "CENTO" * (hundreds > 0)
    spellings = {lead + end or "ZERO" for end in ends}
    return spellings | {each.replace("OO", "O") for each in spellings}


ITALIAN = Language(
    telling="""
        RECEIVED MAYDAY = ricevuto mayday, mayday ricevuto; FALSE ALARM = falso allarme;
        CANCEL = annullo, annullate, annulliamo, annullare; BY MISTAKE = per errore|sbaglio;
        DISTRESS ALERT = chiamata|allarme|messaggio di soccorso; THIS IS = qui, qui è|parla;
        ALL STATIONS = a? tutte le stazioni|navi|unità, chiamata generale;
        OVER = passo; OUT = chiudo, passo e chiudo; ROGER = ricevuto; PHONE = telefono;
        CORRECTION = correggo, correzione, rettifico; SORRY = scusi, scusate;
        CALL SIGN = nominativo internazionale?; RADIO CHECK = prova radio;
        COASTGUARD = guardia costiera, capitaneria, compamare, circomare;
        PLEASE = per favore|piacere; THANKS = grazie, grazie per l'aiuto|l'assistenza;
        TWO OF US = siamo in due; THREE OF US = siamo in tre; FOUR OF US = siamo in quattro;
        FIVE OF US = siamo in cinque; SIX OF US = siamo in sei;
        WE ARE = siamo, stiamo, ci troviamo; WE HAVE = abbiamo; I AM = mi trovo; ARE = ci? sono;
        OUR = nostro, nostra; YOUR = vostro, vostra; THERE IS = c'è; VERY = molto;
        NO = nessun, nessuna, non c'è|abbiamo; NOBODY = nessuno; WITHOUT = senza;
        NO ASSISTANCE REQUIRED = non abbiamo|ho bisogno di aiuto|assistenza,
            non serve|occorre aiuto|assistenza;
        NEED = occorre, occorrono, richiedo, richiediamo, chiediamo, abbiamo|ho bisogno di;
        LOADING = imbarchiamo|imbarcando|imbarco acqua dolce|potabile;
        PROCEEDING = dirigiamo, dirigo, procediamo; BOUND FOR = diretti|diretto|diretta a|verso;
        LEFT = partiti|partito|salpati da; QUICKLY = fate? presto, subito; NOW = adesso;
        PERSONS = persone; ADULTS = adulti; CHILD = bambino, bambina; CHILDREN = bambini;
        CREW = membri|persone d'equipaggio|dell'equipaggio, persone di equipaggio, marinai;
        PASSENGERS = passeggeri; INJURED = ferito, ferita, feriti; LIFERAFT = zattera;
        TOW = rimorchio, traino; DEGREES = gradi; MINUTES = primi, minuti; SECONDS = secondi;
        DECIMAL = virgola; NORTH = a nord; SOUTH = a sud; EAST = a|ad est; WEST = a|ad? ovest;
        MILES = miglia nautiche?; MILE = miglio; KM = chilometri; METRES = metri;
        OFF = al largo di|del|della, davanti a|al, al traverso di;
        NEAR = vicino a|al, nei pressi di;
        POSITION = posizione; LATITUDE = latitudine; LONGITUDE = longitudine; COURSE = rotta;
        BEARING = rilevamento; DISTANCE = distanza; KNOTS = nodi; SPEED = velocità
    """,
    trouble="""
        HELP US = aiuto, aiutateci, aiutatemi, aiutaci, salvateci;
        NEED HELP = abbiamo|ho? bisogno di aiuto|soccorso|assistenza, ci? serve aiuto|soccorso;
        REQUIRE ASSISTANCE = chiedo|chiediamo|richiedo|richiediamo aiuto|soccorso|assistenza,
            si richiede soccorso|assistenza;
        IN DISTRESS = in emergenza; IN DANGER = in pericolo; DROWNING = annegando, affogando;
        SINKING = sta? affondando, affonda, affondiamo, affondamento, naufragio, colando a picco;
        SUNK = affondato, affondata;
        FLOODING = falla, via d'acqua, allagamento, allagato, allagata;
        TAKING ON WATER = imbarchiamo|imbarcando|imbarca|imbarco|entra|entrando molta? acqua;
        FIRE = incendio, fuoco a bordo, in fiamme, a fuoco, prendiamo|preso|prendendo fuoco;
        EXPLOSION = esplosione; COLLISION = collisione, speronato, speronati;
        AGROUND = incagliato|incagliati|incagliata, incaglio, arenato|arenati|arenata, in secca;
        LISTING = sbandamento, sbandato, sbandata, sbandati, sbandando;
        CAPSIZED = capovolto|capovolta|capovolti, ribaltato|ribaltata|ribaltati, scuffiato,
            rovesciato|rovesciata;
        MAN OVERBOARD = uomo|persona|donna|bambino in|a mare, uomo in acqua;
        FALLEN OVERBOARD = caduto|caduta|caduti in mare|acqua;
        ABANDONING = abbandoniamo, abbandonando, abbandono della? nave;
        ADRIFT = alla deriva, senza governo; DISMASTED = disalberato, disalberati;
        ENGINE FAILURE = avaria|guasto al|del|ai? motore|motori, motore in avaria|panne;
        STEERING FAILURE = avaria al|del timone, timone in avaria; BROKEN DOWN = in avaria;
        PIRACY = pirati, pirateria; UNCONSCIOUS = svenuto, incosciente, privo di sensi;
        MEDICAL EMERGENCY = emergenza medica|sanitaria, infarto, ferito grave;
        FIRE IS OUT = incendio|fuoco è? spento|domato; FLARE SIGHTED = razzo rosso
    """,
    vessels="""
        YACHT = barca|imbarcazione a vela, veliero; FISHING VESSEL = peschereccio, motopesca;
        BOAT = barca, imbarcazione, natante, barcone; VESSEL = nave; MOTOR VESSEL = motonave;
        MOTOR BOAT = motoscafo, barca a motore; FERRY = traghetto; TANKER = petroliera;
        TUG = rimorchiatore; RIB = gommone
    """,
    shared="""
        THE = il, lo, la, le, gli; MY = mio, mia; AND = e, ed; OR = o; AT = a; WITH = con;
        NOT = non; IF = se; FOR = per; THAT = che; IS = sta; I HAVE = ho; WE = ci; ABOUT = circa;
        PERSON = persona; ON BOARD = a bordo; NORTH = nord; SOUTH = sud; EAST = est;
        DEGREES = grado; DECIMAL = punto; FIRE = fuoco; WATER = acqua; ENGINE = motore;
        CHANNEL = canale; HELLO = pronto, buongiorno, buonasera; PROBLEM = problema
    """,
    after_measure="E = e; W = o; OF = di, da, del, della, dal, dalla",
    spell=_spell,
    articles_for_one="UN UNA",
)
