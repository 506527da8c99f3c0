"""The words and abbreviations met in headings, by what they mean: English, then Spanish, French and Portuguese.

The commonest roles have a few words of other languages too. All are written in lower case and without accents.
A word may have several meanings; a column's contents decide.
"""

WORDS: dict[str, str] = {
    # When
    "year": "year years yr yy yyyy fyear fy syear ano anos anio anho agno annee annees anno jahr jaar aar fangstar",
    "campaign": "season temporada campana saison campagne safra",  # may hold years, or parts of a year
    "month": "month mon mo mm mth mnth mes mois",
    "season": "season seas quarter qtr wave semester trimester week wk temporada trimestre trim semestre semana epoca "
    "saison semaine estacao",
    "day": "day dd dia jour",
    "day_of_year": "doy julian jday yday jdate juliano julien",
    "date": "date dt dat fecha data",
    "time": "time tm hour hr tiempo hora hor temps tps heure tempo",
    "start": "start begin first depart departure departed sail sailed shot shoot shooting deploy inicio inicial ini "
    "zarpe salida debut deb saida",
    "end": "end last stop final return arrival arrive unload fin arr arribo llegada retour arrivee fim chegada",
    # How much fishing
    "effort": "effort eff effective esfuerzo esf esforco sforzo aufwand innsats",
    "swept": "swept sweep towed trawled barrida barrido balayee chalutee varrida",
    "gear_units": "gillnets longlines fykes hooks traps pots nets skates lines rods poles creels jigs panels dredges "
    "potlifts lifts anzuelos anz trampas nasas redes lineas panos hamecons casiers filets lignes anzois covos "
    "armadilhas potes linhas",
    "gear_unit": "hook trap pot net skate line rod anzuelo trampa nasa red hamecon casier filet anzol rede",
    "duration": "duration dur hours hrs hrsf minutes mins soak soaking soaktime immersion duracion horas minutos "
    "reposo remojo duree heures duracao imersao durata dauer duur varighet",
    "days": "days nights seadays dias noches jours noites",
    "operations": "sets hauls tows shots drags drifts drops dives trips casts lances calas caladas viajes salidas "
    "mareas traits sorties marees coups arrastos viagens",
    "fishing": "fishing fished fish sea absent search searching pesca mar peche mer",
    "people": "anglers angler passengers party cntrbtrs fishers fishermen divers crew pescadores buzos tripulantes "
    "pecheurs plongeurs mergulhadores",
    "volume": "volume vol filtered volumen filtrado filtre",
    "distance": "distance dist distancia",
    "spoilt": "bare bait baits baited invalid broken empty lost damaged missing bent tangled returned fouled rotos "
    "perdidos vacios carnada casses perdus vides appat quebrados vazios isca",
    "bait": "bait carnada cebo appat isca",
    # What was caught
    "catch": "catch catches caught cat claim landings landed landing harvest harvested kept retained yield biomass "
    "captura capturas capt cap desembarque desembarques biomasa capture captures prise prises debarquement "
    "debarquements biomasse desembarcado retenido retenue producao biomassa "
    "fangst fang vangst cattura",
    "weight": "weight wt wgt wght kg kgs kilos lb lbs pounds tons tonnes mt peso toneladas ton poids vekt rundvekt "
    "gewicht",
    "count": "n no num nr nb nbr nbre nro number numbers count counts cnt total tot qty quantity abundance abund "
    "individuals numero cantidad abundancia individuos nombre effectif quantite abondance quantidade qtd",
    "discards": "discard discards discarded released release releases bycatch descarte descartes descartado rejet "
    "rejets rejetee rejeicoes",
    "rate": "cpue lpue npue bpue wpue cpua cpu rate density dens densidad rendimiento densite rendement densidade "
    "rendimento",
    "per": "per por par",
    "presence": "present presence pres pa positive pos occurrence encounter success presencia presenca",
    "taxon": "species spp sp spec taxon taxa common scientific scientificname sci especie especies recurso espece "
    "especes",
    "target": "target targeted prim sought objetivo cible alvo",
    "fish": "albacore amberjack arrowtooth bocaccio cabezon chum dory escolar hoki kingklip megrim nephrops opah "
    "pompano pout rougheye scad shortraker tautog thornyhead whelk yelloweye anchovy barracuda bass bigeye billfish "
    "bluefin bonito bream carp char chinook clam cobia cod coho crab crabs croaker cuttlefish dab dolphin dorado drum "
    "eel eels flounder gag grouper grunt haddock hake halibut herring jack ling lingcod lobster lobsters mackerel "
    "mako marlin menhaden mullet octopus oyster perch pike plaice pollock porgy prawn prawns ray rays saithe salmon "
    "sardine scallop scallops scamp sculpin seatrout shad shark sharks shrimp skate skipjack smelt snapper snook "
    "sockeye sole sprat squid sturgeon trout tuna turbot turtle turtles urchin wahoo walleye whiting yellowfin "
    "yellowtail zander anchoa anchoveta atun bacalao caballa calamar camaron congrio corvina erizo jurel langosta "
    "langostino lenguado merluza mero pargo pota pulpo sardina tiburon anchois cabillaud crevette dorade eglefin "
    "espadon germon hareng homard langoustine listao maquereau merlan merlu morue patudo poulpe requin seiche thon "
    "albacora atum bacalhau camarao carapau cavala espadarte lagosta lula pescada polvo sardinha tainha tubarao alb "
    "bet bft bsh bum sbt skj sma swo whm yft",
    # Who
    "vessel": "vessel vessels ves vess vsl boat ship hull vesselid vessid embarcacion embarc embarca emb barco buque "
    "nave lancha panga bote navire bateau pirogue embarcacao navio fartoy fartyg schiff schip",
    "registration": "cfr mmsi imo callsign ircs cfv vrn adfg permit license licence registration matricula patente "
    "rpa immatriculation immat rgp regm",
    "skipper": "skipper captain capt master fisher fisherman operator diver capitan patron pescador capitaine pecheur "
    "mestre",
    # Where
    "longitude": "longitude lon long lng lons longs longitud longi ddlon lg",
    "latitude": "latitude lat lats lati latitud ddlat lt",
    "easting": "x easting eastings utmx utme",
    "northing": "y northing northings utmy utmn",
    "area": "area subarea region reg subregion zone sector stratum strata strat state st county cnty district "
    "division div subdivision port harbour harbor inlet bay lake river reef bank ground location loc locality block "
    "grid cell square rect rectangle rec stat pool reach zona estrato puerto caleta caladero procedencia proced "
    "localidad lugar cuadricula secteur strate lieu regiao setor porto pesqueiro local",
    "station": "station stn sta site intsite estacion sitio estacao ponto",
    # Labels of rows and kinds
    "id": "id key code cd cde ref reference uid identifier serial seq index row name codigo cod clave folio nom nome",
    "trip": "trip set haul tow shot drag sample event interview operation cruise voyage drift string lance cala viaje "
    "marea muestra trait maree sortie viagem arrasto amostra",
    "kind": "type typ class category group grp flag mode method gear fleet metier status tipo clase categoria arte "
    "flota bandera engin flottille pavillon petrecho frota",
    "usable": "usable useable valid validity satisfactory ok valido valida valide utilisable",
    "faulty": "error errors invalid unusable exclude excluded reject rejected erreur erro invalido",
    "raising": "wp raising expansion weighting ponderacion ponderation elevation",
    "note": "note notes comment comments remarks observaciones comentarios commentaire commentaires observacoes",
    # What was measured
    "depth": "depth dpth dep fath fm bathymetry bathy fathoms profundidad prof profondeur sonde profundidade",
    "measure": "temp tmp temperature sst sbt salinity sal oxygen chl chla chlorophyll turbidity secchi wind speed "
    "current tide moon lunar cover slope ph conductivity flow age power hp kw tonnage grt gt trb tjb capacity mesh "
    "size spacing between hbf hpb float floats basket height width temperatura tsm salinidad luna potencia bodega "
    "malla talla salinite puissance jauge maillage taille salinidade lua malha",
    "money": "price value revenue euro euros eur usd precio valor prix valeur preco",
    "length": "length len loa largo eslora longueur comprimento",
    "summary": "avg average mean median sd se cv pse var pct percent prop proportion ratio log ln scaled std media "
    "promedio moyenne moy",
    # Words that say nothing alone, but let a heading such as “startlatdeg” be taken apart
    "other": "of at de del du da deg degree degrees decimal dec km m h min mid hauled observed sampled retrieved "
    "deployed bottom surface "
    "water alive dead live raw whole round gutted adj unadj",
}
