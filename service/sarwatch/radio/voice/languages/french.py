"""French, as it is spoken on the radio."""

from sarwatch.radio.voice.languages.tables import Language

_SMALL_WORDS = "UN DEUX TROIS QUATRE CINQ SIX SEPT HUIT NEUF DIX ONZE DOUZE TREIZE QUATORZE QUINZE"
_SMALL = ["", *_SMALL_WORDS.split(), "SEIZE", "DIXSEPT", "DIXHUIT", "DIXNEUF"]
_TEN_WORDS = "VINGT TRENTE QUARANTE CINQUANTE SOIXANTE SEPTANTE HUITANTE NONANTE"
_TENS = dict(enumerate(_TEN_WORDS.split(), 2))


def _spell(number: int) -> list[str]:
    hundreds, rest = divmod(number, 100)
    if rest < 20:
        ends = [_SMALL[rest]]
    else:
        parts = [(_TENS[rest // 10], rest % 10)]
        parts += [("SOIXANTE" if rest < 80 else "QUATREVINGT", rest % 20)] * (rest >= 60)
        ends = [tens + _SMALL[units] for tens, units in parts]
        ends += [f"{tens}ET{_SMALL[units]}" for tens, units in parts if units in (1, 11)]
    lead = _SMALL[hundreds] * (hundreds > 1) + "CENT" * (hundreds > 0)
    spellings = [lead + end for end in ends] if number else ["ZERO"]
    spellings += [f"{each}E" for each in spellings if each.endswith("UN")]
    takes_s = rest == 80 or (hundreds > 1 and not rest)
    return spellings + [f"{each}S" for each in spellings if takes_s]


FRENCH = Language(
    telling="""
        MAYDAY = médé, maidé, m'aider; MAYDAY RELAY = mayday|médé relais, relais de? mayday;
        RECEIVED MAYDAY = bien? reçu votre? mayday|médé, mayday|médé bien? reçu;
        CANCEL = annulez, annule, annulons, j'annule, annulation du|de?;
        FALSE ALARM = fausse alerte;
        DISTRESS ALERT = alerte|appel|message de détresse; BY MISTAKE = par erreur;
        THIS IS = ici; ALL STATIONS = appel? à tous, à? toutes les? stations, à? tous les navires;
        OVER = à vous, parlez; OUT = terminé; ROGER = bien? reçu; CORRECTION = je corrige|rectifie;
        CALL SIGN = indicatif d'appel?; RADIO CHECK = essai|contrôle radio; PHONE = téléphone;
        PLEASE = s'il vous|te plaît, svp; THANKS = merci, merci de|pour votre aide|assistance;
        WE ARE = nous sommes, on est; WE HAVE = nous avons, avons; I AM = je suis; I HAVE = j'ai;
        WE = nous; I = je; YOU = vous; OUR = notre, nos; YOUR = votre, vos; IT IS = c'est;
        THERE IS = il y a; NO = il n'y a pas|plus de, pas|plus de, aucun, aucune;
        NO ASSISTANCE REQUIRED = pas|plus besoin d'aide|d'assistance;
        PROCEEDING = faisons|fais route, je viens, j'arrive, nous arrivons;
        BOUND FOR = à destination de, en route vers|pour, faisons|fais route vers|sur;
        RETURNED = retourné au port|mouillage|ponton, retourné à quai|terre;
        I HAVE = je viens de; MORE = de plus en plus de;
        LEFT = parti|partis de|du, en provenance de; WITH = avec; IN = dans; VERY = très;
        IS = sont; QUICKLY = vite; NOW = maintenant, actuellement; ABOUT = à? environ;
        PERSON = personne; PERSONS = personnes; ADULT = adulte; ADULTS = adultes; CHILD = enfant;
        CHILDREN = enfants; CREW = équipier, équipiers, marins, hommes|membres d'équipage;
        PASSENGERS = passagers; ON BOARD = à bord; ALONE = seul, seule; INJURED = blessé|blessés;
        LIFERAFT = radeau, radeau|canot de survie|sauvetage; TOW = remorquage, remorque;
        DEGREES = degré, degrés; SECONDS = seconde, secondes; DECIMAL = virgule, décimale;
        NORTH = au? nord, dans le nord; SOUTH = au? sud, dans le sud; EAST = à|dans l'est;
        WEST = ouest, à|dans l'ouest; MILES = milles nautiques|marins?, nautiques; MILE = mille;
        CABLES = encablure, encablures; OFF = au large de|du|des; BEARING = relèvement;
        NEAR = près|proche de|du|des, à proximité|côté de|du|des, devant; POSITION = coordonnées;
        MAGNETIC = magnétique; KNOTS = nœuds, noeuds; SPEED = vitesse; HOURS = heures
    """,
    trouble="""
        HELP US = au secours, à l'aide, aidez|aide|sauvez nous|moi, venez nous aider|chercher;
        NEED HELP = besoin d'aide|d'assistance, besoin de secours, besoin d'une assistance;
        REQUIRE ASSISTANCE = demande|demandons une|de? assistance|l'aide|l'assistance|secours;
        REQUIRE IMMEDIATE ASSISTANCE = demande|demandons une? assistance|aide immédiate|urgente;
        IN DISTRESS = en détresse|perdition; IN DANGER = en danger|péril;
        WE ARE SINKING = on coule|sombre, nous? coulons|sombrons; I AM SINKING = je coule;
        SINKING = coule, en train de couler|sombrer, naufrage, naufragés; SUNK = sombré;
        HAS SUNK = a|avons coulé;
        GOING TO SINK = va|allons|vais couler; WE ARE DROWNING = on se noie, nous nous noyons;
        FLOODING = voie d'eau, voie d eau, entrée d'eau, envahissement;
        TAKING ON WATER = prend|prends|prenons l'eau, prend|prenons de l'eau, l'eau rentre|entre;
        FIRE = incendie, le? feu à bord, au|en|un feu, le? feu au|dans, pris feu, en flammes,
            feu de|du? moteur|machine, avons|a le feu;
        COLLISION = abordage, abordé, percuté; LISTING = forte gîte, gîte importante, gîtons;
        AGROUND = échoué|échoués|échouée, échouement, échouage, talonné;
        CAPSIZED = chaviré|chavirés|chavirée, chavirons, chavirage, chavirement, retourné, dessalé;
        WE HAVE CAPSIZED = on chavire, je viens de chavirer, on vient de chavirer,
            nous venons de chavirer;
        CAPSIZING = va|allons chavirer;
        DANGER OF CAPSIZING = risque|risquons de chavirer|chavirage;
        MAN OVERBOARD = homme|femme|personne|équipier|enfant à la mer, homme à l'eau;
        FALLEN OVERBOARD = tombé|tombée|tombés à l'eau, tombé|tombée|tombés à la mer,
            passé|tombé par dessus bord;
        ABANDONING = abandonnons, j'abandonne, on abandonne|évacue, évacuons, abandon du navire;
        ADRIFT = à la dérive, dérivons, on|je dérive, désemparé; DISMASTED = démâté, démâtage;
        ENGINE FAILURE = panne|avarie de? moteur|machine|propulsion, moteur est? en panne,
            moteur vient de s'arrêter, moteur ne démarre|marche plus|pas;
        STEERING FAILURE = panne|avarie de barre|gouvernail|safran; BROKEN DOWN = en panne;
        PIRACY = piraterie, attaque de pirates; UNCONSCIOUS = inconscient, inconsciente;
        MEDICAL EMERGENCY = urgence médicale, crise|malaise|arrêt cardiaque, blessé grave;
        FIRE IS OUT = feu|incendie est? éteint|maîtrisé; FLARE SIGHTED = fusée rouge
    """,
    vessels="""
        YACHT = voilier; FISHING VESSEL = bateau|navire de pêche, chalutier, fileyeur, caseyeur;
        BOAT = bateau, embarcation, canot; VESSEL = navire; MOTOR BOAT = vedette, bateau à moteur;
        TANKER = pétrolier; TUG = remorqueur; RIB = semi rigide; BARGE = péniche
    """,
    shared="""
        THE = le, la, les; MY = ma, mon, mes; AND = et; OR = ou; AT = à, par; IN = en; IS = est;
        NOT = ne, n'est, n'avons, n'ai, pas; WE HAVE = on a; ON = sur; FOR = pour; IF = si;
        YES = oui; NO = non; SORRY = pardon; ENGINE = moteur; CHANNEL = canal;
        COURSE = cap au; HELLO = bonjour, bonsoir, allô; PROBLEM = problème;
        LIGHT = un? feu vert|rouge|blanc
    """,
    after_measure="EAST = est; W = o; OF = de, du, des",
    spell=_spell,
    articles_for_one="UN UNE",
    trailing_negation="PAS",
)
