"""The senses in which trouble words mean no trouble."""

SENSES = """
help|assistance me|us? out? with @a? quick? radio|signal|lines|berth/ing|docking|directions|forecast
help|assistance me|us? out? with @a? weather|slip|question|information|tide/s|customs, help yourself
thank/s|appreciate you? very? much? for? all? your|the help|assistance, can|may i|we help you
how can|may i|we help, glad|happy to help, been a great|big help, be of assistance
berthing|docking|mooring|navigational|line assistance, help me|us find @a? berth|slip|mooring
no further? assistance|help @be? required|needed|necessary, no further? assistance
dont|not need|require|requiring any? further? assistance|help, not in any? distress|danger|trouble
no problem/s|trouble|danger|emergency|injuries|damage|casualties|hurry|incident|difficulty
not a|an problem|emergency, not urgent, non urgent|emergency|distress, nobody|noone is? hurt|injured
without any? problem/s|incident, any problem/s, not in a hurry, no one is? hurt|injured
sorry to trouble, sorry for the trouble, im afraid, nothing urgent, no wake, no sick
danger/s|dangerous to surface|safe? navigation|shipping|mariners|small, navigation/al danger/s
in? danger area/s|zone/s, danger mark|buoy|sector/s|circle, isolated|new danger
dangerous wreck/s|goods|cargo/es|substances|operations|rock/s|shoal/s|obstruction|area|for|to
dangerous seas|waves|surf|conditions|currents|bar|lightning|wind/s|underwater|submerged|semi|storm
dangerous tropical|hurricane|rip|marine|boating|derelict|floating, extremely dangerous hurricane
danger|dangerous|fire|distress|trouble|pirate/s|dead|smoke|burnt|shipwreck|flood|heart|gun @place
dead slow|ahead|astern|calm|reckoning|low|center|centre|whale|weight, woods hole, hole in the wall
live|naval|gunnery|missile|rocket|artillery fire, live|naval? gun firing|exercise/s|fire|range
fire|overboard|mob|emergency|distress|evacuation|collision|flare/s|liferaft|sar|piracy|muster @drill
man|person overboard recovery? @drill, abandon ship @drill, fire and boat|abandon ship? @drill
search and rescue @drill, fire fighting @drill, shooting @drill|range, emergency steering @drill
@drill with|using|involving red|white|live? flare/s, flare/s firing|launching @drill
@drill of? @a? epirb|plb|sart|mob|dsc, epirb|plb|sart|elt|beacon self? test
flare/s|smoke will|may be, illumination|gas flare/s, distress and? safety, distress and calling
distress frequency|frequencies, emergency wreck|contact
reserved|used|only|is for distress|emergency|emergencies, in case of an? emergency|distress
if in distress|trouble, urgent marine|weather|navigational|navigation|forecast
freezing spray|fog|rain|drizzle|level, flood tide|stream|current/s|warning|advisory|watch
on|with|against the flood, coastal flood/ing, tide is flooding, flooding tide, ebb and flood
sea smoke, smoke haze, areas|patchy of? smoke, fog|haze and|or smoke, rolling swell/s
fog|mist|swell|clouds is? rolling, pressure|wind|barometer has? fallen|fell, visibility going down
going|go|gone|went down to? @channel, going|go down to @number @number?, sun is? going|goes down
going|go down the? river|coast|bay|stream|harbour, going|go|gone|went under the? bridge
going|go|gone|went down to? the marina|dock|lock|fuel|channel, avoid/ing a? collision
collision course|regulations|avoidance, risk of collision, you|youre|signal @be? breaking|broken up?
transmission|you|youre @be? very? broken|faint, weak and|but broken, broken and|but|cloud
faint but, i|we? lost you|your, lost one|a|the fish|lure|marlin|tuna, give it a shot
calling for a? radio, please come in|back|to|up|alongside|ahead, be patient, body of water
please send @a? details|eta|documents|list|email|position, need|request/ing a? pump out, pump/s out
take|taking on? fresh|potable|ballast water, take|taking on? fuel|diesel and water
need a hand with @a? lines, holding on @channel|@number, loss of signal|gps|gnss
diver/s @be? working in the? water, sunken wreck/s|vessel|barge, stranded wreck/s
light/s @be? burning, @number feet of water at|in|alongside the? berth|slip|channel|low
sunk vts|pilot/s|inner|outer|centre|deep|head|sand, we|were @be? going over to
request/ing permission to lower|launch @a? lifeboat, cant|cannot get to the radio|phone
do|if you need|require|want any? help|assistance, tug|pilot assistance for|on|at ~ berthing|arrival
help me|us find the entrance|marina|pontoon, save me|us a spot|berth|slip|place|seat|beer
take|taking on water and fuel|diesel|stores, going|go under the span, fire away, line of fire
channel 16 _? _? for _? _? mayday traffic|calls|and, may day regatta|race|holiday|weekend|parade
dying for a cup|coffee|beer|drink|swim, abandon/ing the race, man overboard boat will
drowning in paperwork|emails, swamped with|by visitors|bookings|work|calls
bite|fishing|fish|snapper @be on fire, sun is sinking, hat|bucket|fender went|gone|fell overboard
have a list of, fish @be? jumping, rolling hills
"""

FOREIGN_SENSES = """
pas de problème/s|danger, sans problème, danger pour la navigation
merci beaucoup? de|pour votre|ton|l aide, le feu de|du, un|au feu vert|rouge|blanc
sin|ningún problema/s, no hay problema, peligro para la navegación, gracias por su|la|tu ayuda
no necesito|necesitamos|necesita asistencia, non abbiamo|ho bisogno di assistenza
gefahr für die schifffahrt, danke für die|ihre|eure|deine? schnelle? hilfe, in brand new
pericolo per la navigazione, nessun problema
"""

# What navigational warnings are about. These can be adrift, lost or damaged with nobody at risk.
THINGS = """
@mark, container/s, log/s, tree/s, timber, debris, object/s, net/s, pot/s, iceberg/s, mine/s
pontoon/s, fishing gear, floating dock|hose|pipe, submarine cable/s, pipeline, wreck/s, derelict/s
fad, drum/s, fender/s, float/s, anchor and chain, instrument, fog signal, dgps, racon, ais
whale, carcass, snow, ice, cloud/s, showers
thunderstorms, topmark, pile/s, piling, deadhead, navtex
derelict|unmanned|uncrewed|empty ~ @vessel|barge|hull, bouée, conteneur, boya, contenedor, tronco
tonne, boa
"""

# A thing that follows one of these is a landmark, a boat's name, or what the caller ran into.
BEFORE_AN_OBJECT = """
near|off|by|at|from|on|onto|past|beside|behind|in|into|with|around|round|without|our|my|this|@vessel
@compass|mile/s|cables|metres|meters|yards of, close|next to, clipped|caught|snagged|passed
près|cerca|bei|vicino
"""
