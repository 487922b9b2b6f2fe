"""Signs of trouble in other languages.

A test holds that these cover the troubles that the voice reader knows, since a report that its
sender calls `traffic` may meet only the screen.
"""

# Accents are ignored when these are looked up.
TROUBLE = {
    "French": """
        médé, m aider|aidez, panne, secours, au secour, l aide, d aide, aidez, aider, sauvez
        détresse, urgence, péril, coule/nt/r/z, coulons, sombre/r, sombrons, naufrage/s
        voie|entrée d eau, prend/s/re|prenons|embarque l eau, eau ~ monte|entre|rentre, plein d eau
        à l eau, dans l eau, homme|personne/s|femme|enfant à la mer, tombé/e/s, par dessus bord
        feu à|au|dans|moteur, en|pris|prend|le feu, incendie, fumée, flammes, brûle, chavire/r
        chaviré/e/s, retourné, gîte, échoué/e/s, échouement, abordage, heurté, démâté, avarie
        dérive, dérivons, blessé/e/s, blessure, inconscient/e, malaise, malade, cardiaque, saigne
        respire, noie/nt, noyé/e/s, noyade, mourir, mourons, meurt, mort/e/s, disparu/e/s, perdu/e/s
        radeau, abandonnons, évacuons, fusée/s, remorquage, médecin, difficulté/s, problème/s
        moteur ~ arrêté|arrêter|calé|cassé, ne démarre, plus de moteur|gouvernail|carburant|barre
        arrive|arrivons|peut|peux|pouvons pas|plus à? rentrer|revenir|manoeuvrer|démarrer
        aide nous|moi, venez nous chercher, aide immédiate|urgente, en perdition, nous noyons
        à|de|une|demande|demandons laide, besoin daide, voie|entrée deau, à leau, leau entre|rentre
        prend/s|prenons de? leau, envahissement, au|un feu, équipier à la mer, on évacue, piraterie
        feu de|du? la|l? moteur|machine/s|cuisine|cabine|cale|carré|pont|batterie/s|bateau|navire
        abordé, percuté, talonné, échouage, gîtons, chavirons, chavirage, chavirement, dessalé
        désemparé, démâtage, moteur ~ sarrêter, moteur ne marche
        venez vite, sans nouvelles, pas rentré/e/s, sur les rochers, peur, douleur/s
    """,
    "Spanish": """
        socorro, auxilio, ayuda/r/me/nos, ayúde/nme/nnos/nos/me, sálvenos, sálvennos, emergencia
        urgencia, urgente, peligro, hunde/n, hundimos, hundiendo/se/nos, hundido, hundida, hundió
        hundimiento, hundir/se, a pique, naufragio, náufrago/s, naufragando, vía de agua, inundación
        inundando/se, entra/ndo|haciendo|hace|lleno|llena _? agua, agua ~ entra/ndo, al agua
        en el agua, por la borda, se cayó, caído, fuego
        incendio, humo, llamas, ardiendo, zozobra/r/ndo
        volcado, volcó, volcar, escora/do/da, varado/s, varada, encallado, encallada, encallamos
        colisión, abordaje, chocado, chocamos, deriva, avería, averiado, sin motor|gobierno|máquina
        sin combustible|gasolina, motor ~ parado|arranca|roto|funciona, herido/s, herida/s, enfermo
        inconsciente, infarto, sangra/ndo, respira, ahoga/n/ndo/do/mos, morir, morimos, muriendo
        muerto/s, desaparecido/s, desaparecida, perdido/s, balsa, abandonamos, abandonando, patera
        no podemos|puedo volver|regresar|arrancar|gobernar|salir
        necesito|necesitamos|necesita|solicito|solicitamos|requiero|requerimos asistencia
        esperamos salvamento, en apuros, me hundo, naufragamos, naufragados, inundado
        entrada de agua, hacemos _? agua, colisionó, colisionado, encallados, embarrancado/s
        escorados, escorando, volcada, volcados, volcamos, volcando, zozobrado, zozobró
        se dio la? vuelta, hombre|persona|mujer|tripulante|niño|cayó al mar, al garete, desarbolado
        sin propulsión, fallo de|del|en el? motor|máquina, piratería, ataque al corazón
        bengala/s, remolque, rescate, prisa, problema/s, miedo, no ha/n vuelto|regresado, dolor
    """,
    "German": """
        hilfe, helfen, helft, rettet, seenot, notfall, notruf, notlage, in not geraten, gefahr
        lebensgefahr, dringend, sinken, sinkt, gesunken, gehen|geht unter, wassereinbruch, leck
        wasser im|dringt|läuft, über|ueber bord, im|ins wasser, feuer, brennt, brand an|im, rauch
        kentern, kentert, gekentert, schlagseite, auf grund, aufgelaufen, gestrandet, festgefahren
        grundberührung, kollision, kollidiert, zusammenstoß, havarie, manövrierunfähig, mastbruch
        manoevrierunfaehig, maschinenschaden, motorschaden, ruderschaden, maschinenausfall
        motorausfall, ruderbruch, motor|maschine|ruder ~ ausgefallen|kaputt|defekt, treiben, treibt
        verletzt/e/er/en, verletzung, bewusstlos, herzinfarkt, atmet, blutet, ertrinkt, ertrinken
        sterben, stirbt, vermisst, überfällig, rettungsinsel, arzt, notarzt, schlepphilfe, unfall
        nicht mehr ~ zurück|steuern|starten|ansprechbar
        hilf uns|mir, sind|bin|ist|schiff|boot|yacht|mann|personen in not, sinke, untergegangen
        leckgeschlagen, machen|macht|nehmen|nimmt wasser, läuft|laufen voll, brennen
        in brand|flammen, maschinenbrand, motorbrand, gerammt, festgekommen, grundberuehrung
        kenterung, geben das schiff|boot auf, treibend, ruderausfall, piratenangriff
        brand ist? aus dem|der|den
        rote rakete/n|leuchtrakete, schmerzen, verlassen das schiff|boot, springt nicht an
    """,
    "Italian": """
        aiuto, aiutate/ci/mi, aiutaci, aiutami, soccorso, soccorsi, salvateci, emergenza, urgenza
        pericolo, affonda/ndo/re/ta/to, affondiamo, a picco, falla, via d acqua, allagamento
        imbarca/ndo|imbarco|fa|imbarchiamo|entra/ndo _? acqua, in acqua, via dacqua, allagato
        uomo|persona|persone|donna|bambino|caduti in|a mare, allagata, affondamento, affogando
        caduto, caduta, fuoco, fiamme, fumo, brucia, capovolta, capovolto, rovesciata, ribaltata
        scuffiato, sbandata, sbandamento, incagliata, incagliato, incagliati, arenata, arenati
        sugli scogli, collisione, urtato, avaria, guasto, disalberato, motore ~ fermo|rotto|spento
        ferito, ferita, feriti, svenuto, svenuta, incosciente, malore, sta male, annega/ndo, morendo
        moriamo, morto, morti, disperso, dispersi, scomparso, zattera, abbandoniamo, abbandonare
        non riesco|riusciamo a rientrare|tornare|governare
        chiedo|chiediamo|richiedo|richiediamo|richiede assistenza, bisogno di assistenza
        speronato, speronati, incaglio, arenato, in secca, sbandato, sbandati, sbandando, capovolti
        ribaltato, ribaltati, rovesciato, abbandonando, abbandono della? nave, senza governo
        disalberati, pirati, pirateria, privo di sensi
        razzo rosso, razzi, rimorchio, difficoltà, fate presto, paura, esplosione, blackout
    """,
    "Portuguese": "ajuda, ajudem, afundando, afundar, perigo, homem ao mar, fogo, ferido/s",
    "Dutch": "hulp, zinken, zinkt, zinkend, overboord, in nood, noodgeval, brand aan, gewond",
    "Nordic": """
        hjelp, hjælp, hjälp, synker, sjunker, sjönöd, havsnød, över bord, överbord, brann
        brinner, apua, auttakaa, uppoaa, uppoamme, hätä, tulipalo
    """,
    "Slavic": "pomocy, ratunku, toniemy, pomoc, upomoć, tonemo, pomogite, spasite, tonem",
    "Turkish": "imdat, yardım, batıyor/uz, yangın, kurtarın",
    "Others": """
        tolong, tenggelam, darurat, kebakaran, saklolo, tulong, lumulubog, cứu, ajutor, segítség
        ndihmë, voithia, voitheia, tasukete, jiuming, bachao, msaada, saidia, āwhina, najda
    """,
}

# Found anywhere in the text, since several of these scripts have no spaces or join prefixes on.
# Here accents count, and Greek has none in capitals, so it is given both ways.
OTHER_SCRIPTS = """
помоги помощ спасите тонем тонет пожар бедстви бортом мэйдэй мейдей допомо рятуйте
βοήθει βοηθει βυθιζ βυθίζ βουλιάζ βουλιαζ κίνδυν κινδυν φωτιά φωτια
نجدة ساعد غرق انقذ أنقذ استغاثة حريق کمک مدد بچاؤ הצילו עזרה טובע
救命 求救 救助 救援 遇险 遇險 沉没 沉沒 下沉 进水 進水 着火 起火 失火 落水 帮帮 紧急 緊急
助け たすけて メーデー 遭難 沈没 沈ん 浸水 火災 火事 転覆
살려 도와 구조 침몰 조난 화재 메이데이 ช่วยด้วย เรือจม बचाओ मदद डूब বাঁচাও সাহায্য காப்பாற்று 🆘
"""
