"""The words and abbreviations met in headings, by what they mean.

They are English, Spanish, French and Portuguese, and the commonest roles have a few words of other languages too. All
are written in lower case and without accents. A word may have several meanings; a column's contents decide.
"""

from analysis.trips.fish_names import FISH

WORDS: dict[str, str] = {
    # When
    "year": "year years yr yy yyyy fyear fy syear ano anos anio anho agno annee annees anno jahr jaar aar fangstar yrs "
    "yyy cyear fishyear fyr anyo ejercicio an ar vuosi rok tahun nen mwaka artal",
    # May hold years, or parts of a year
    "campaign": "season temporada campana saison campagne safra seas cruise survey cycle period periodo periode "
    "crucero cruzeiro epoca zafra costera exercice millesime",
    # The year or date of something other than the fishing
    "other_year": "brood birth born cohort class built build construction construccion hatch spawn stocked stocking "
    "previous prev lag since experience entered entry created modified updated edited loaded calculation processed "
    "complete completed analysed analyzed checked expiry creation cohorte coorte nacimiento naissance",
    "month": "month mon mo mm mth mnth mes mois mese maand monat bulan",
    "season": "season seas quarter qtr wave semester trimester week wk temporada trimestre trim semestre semana epoca "
    "saison semaine estacao quart qrt bimestre quinzena quincena",
    "day": "day dd dia jour giorno dag weekday dow",
    "day_of_year": "doy julian jday yday jdate juliano julien jul jd ordinal",
    "date": "date dt dat fecha data dates datetime timestamp datum dato fec tanggal ymd yyyymmdd",
    "time": "time tm hour hr tiempo hora hor temps tps heure tempo hh tid tijd zeit",
    "clock": "clock tod hhmm utc gmt",
    "start": "start begin first depart departure departed sail sailed shot shoot shooting deploy inicio inicial ini "
    "zarpe salida debut deb saida beg begun starting began initial inic depl partida",
    "end": "end last stop final return arrival arrive unload fin arr arribo llegada retour arrivee fim chegada ending "
    "finish finished ended recalada termino stopp",
    # Time that was not spent fishing
    "elapsed": "since after before until ago held liberty lag daylight light sunrise sunset dawn dusk photoperiod "
    "steaming steam travel transit navegacion navegados route handling processing sorting closed open remaining ffdays "
    "desde depuis",
    # How much fishing
    "effort": "effort eff effective esfuerzo esf esforco sforzo aufwand innsats efforts effrt efft effo effdst "
    "esfuerzos esfo esfor effortdays inspanning indsats anstrangning upaya",
    "swept": "swept towed trawled barrida barrido balayee chalutee varrida sweptarea dredged seined sweeped arrastrada "
    "arrastada balaye chalute",
    "hooks": "hooks hks hkset anzuelos anz hamecons anzois ami kroker haken",
    "gear_units": "gillnets longlines fykes hooks traps pots nets skates lines rods poles creels jigs dredges potlifts "
    "lifts anzuelos anz trampas nasas redes lineas hamecons casiers filets lignes anzois covos armadilhas potes linhas "
    "hks hkset trammels seines tangles strings handlines tubs cages gears trapnets fykenets potlift pothauls lifted "
    "pulls pulled reels machines poteras palangres espineles trasmallos enmalles cacharros nasses nappes espinheis "
    "alcatruzes manzuas tarrafas gaiolas teiner garn ami kroker haken canas canes cannes varas teias caceas lineadas "
    "bolsas aparelhos engins troles kits hoopnets rings moulinets tamis tramp shackles drumlines skts noskt nskt",
    "gear_unit": "mainline hook trap pot net skate line rod anzuelo trampa nasa red hamecon casier filet anzol rede "
    "gillnet fyke longline seine trammel cage pole panel panels pano panos tub lift linea palangre espinel nasse ligne "
    "covo linha armadilha",
    "duration": "duration dur hours hrs hrsf minutes mins soak soaking soaktime immersion duracion horas minutos "
    "reposo remojo duree heures duracao imersao durata dauer duur varighet durat durn hrsfished seconds secs sec "
    "soaked soaktm towtime segundos hs secondes heur ore minuti uren stunden timer timar togtimi jam tpec tmer "
    "horaspesca hrsfish fishhrs hoursfished soakhrs haultime hauldur towdur dragtime shocktime efftime eftime "
    "efishtime btime",
    "time_unit": "h hr hrs hour hours min mins minute minutes s sec secs seconds d horas minutos heures dec decimal mn",
    "days": "days nights seadays dias noches jours noites das fishdays daysatsea daysabsent jornadas jdm giorni dagen "
    "tage dager dagar hari dmar dpesca jmer jpeche diasmar diaspesca",
    "night": "night noche nuit noite",
    "operations": "sets hauls tows shots drags drifts drops dives trips casts lances calas caladas viajes salidas "
    "mareas traits sorties marees coups arrastos viagens trawls dredgings operations events outings voyages "
    "deployments arrastres operaciones faenas buceos lancamentos pescarias calees poses plongees cale derives lancos "
    "treks nbsort",
    # The units of a survey
    "samples": "samples points transects quadrats replicates reps passes visits interviews sites stations units "
    "muestras transectos puntos cuadrantes echantillons amostras pontos",
    "fishing": "ef recorrida recorrido parcourue percorrida walked fishing fished fish sea absent search searching "
    "pesca mar peche mer fishg angling trawling towing hauling dragging dredging trolling seining netting diving shock "
    "shocking electrofishing efishing pedal active spent wet absence ausencia pescando pescados arrastre buceo buc "
    "calado faena efectivo efectivos efectivas chalutage traine pechant mergulho efish pech",
    "sampled": "sampled surveyed searched covered observed fished muestreada muestreado prospectee echantillonnee "
    "amostrada viewed",
    "anglers": "anglers angler passengers party cntrbtrs contributors angs fishers fishermen divers pescadores buzos "
    "pecheurs plongeurs mergulhadores crabbers fishmen gleaners harvesters pescadoras marisqueros mariscadores "
    "chasseurs",
    "people": "anglers angler passengers party cntrbtrs fishers fishermen divers crew pescadores buzos tripulantes "
    "pecheurs plongeurs mergulhadores contributors angs persons person people man men crewsize hands tripulacion "
    "personas hombres equipage marins hommes tripulacao pessoas pessoal crabbers fishmen gleaners harvesters "
    "pescadoras marisqueros mariscadores tripul chasseurs",
    "boats": "boats vessels ships canoes embarcaciones barcos buques naves lanchas pangas botes navires bateaux "
    "pirogues embarcacoes canoas",
    "volume": "volume vol filtered volumen filtrado filtre volumes volum cubicm",
    "distance": "distance dist distancia dst dis miles nmi millas milles milhas avstand strecke",
    # With km2 and m2, which are read as “sqkm”
    "surface": "sqkm ha hectares hectare acres acre superficie superficies flache areal surf",
    # A distance from these is a place
    "away": "from to shore coast coastline land nearest offshore edge mouth upstream costa cote",
    "spoilt": "bare bait baits baited invalid broken empty lost damaged missing bent tangled returned fouled rotos "
    "perdidos vacios carnada casses perdus vides appat quebrados vazios isca unbaited depredated snarled ineffective",
    "bait": "bait carnada cebo appat isca",
    # What was caught
    "catch": "catch catches caught cat claim landings landed landing harvest harvested kept retained yield biomass "
    "captura capturas capt cap desembarque desembarques biomasa capture captures prise prises debarquement "
    "debarquements biomasse desembarcado retenido retenue producao biomassa fangst fang vangst cattura ctch cpt "
    "catchwt catchnum keep keepers taken take harv landg lands production bagged capturado capturada capturados "
    "capturadas desemb descarga descargas retenida produccion pescado capturee captur debarque debarquee apports "
    "desembarcada retido retida catture sbarcato afli saalis tangkapan produksi biom speared",
    "weight": "weight wt wgt wght kg kgs kilos lb lbs pounds tons tonnes mt peso toneladas ton poids vekt rundvekt "
    "gewicht weights wgts wts wgh weigth mass kilo kilograms kilogramos kilogram grams gramos gr pound tonne tn tm "
    "quilos pesos pds bushels boxes cajas caixas caisses quintales berat vikt masse massa oz ounces bruttovekt "
    "produktvekt pesovivo kgm wgtkg wtkg libras livres quilo quilogramas tonelada kilogrammes grammes gramas poid "
    "pdsvif pvivo pesodesc greenwt livlb lndlb spplivlb spplndlb hailwt",
    "count": "n no num nr nb nbr nbre nro number numbers count counts cnt total tot qty quantity abundance abund "
    "individuals numero cantidad abundancia individuos nombre effectif quantite abondance quantidade qtd nos numb nmbr "
    "counted ct totals ttl sum abun abd indiv inds individual nind maxn freq frequency pieces amount cant ejemplares "
    "piezas nombres effectifs individus qte exemplares antall antal anzahl aantal jumlah individs indivs nfish tally "
    "collected specimens amt ind",
    "response": "response resp obs observation outcome",
    # Some of a catch
    "part": "male males female females fem juvenile juveniles juv adult adults legal sublegal undersize undersized "
    "short shorts berried mature immature unsexed undetermined yoy small medium large subsample subsampled sub "
    "measured meas tagged marked recaptured recaps clipped machos hembras adultos femelles femeas unmeasured legales "
    "sublegales sublegais ovigeras ovigerous gravid oeuvees jovenes adultes adultas soft softshell weighed compliance "
    "cull culls notched legals sublegals unmarked prerec prerecruits eggers morts consumed eaten sold gifted consomme "
    "consommee consommes vendu vendue vendus consumo consumido vendido autoconsumo autoconsommation marche",
    # What tells one fish, or one lot of the catch, from another
    "specimen": "sex sexo sexe stage lifestage life phase maturity mat age size talla taille tamanho run race origin "
    "clipped tagged marked mark tag disposition fate destination destino grade market presentation family familia "
    "famille order class genus guild carapace shell dealer buyer mort mortality",
    "discards": "discard discards discarded released release releases bycatch descarte descartes descartado rejet "
    "rejets rejetee rejeicoes disc discs rel rels descartada descartados rejete rejetes rejeitado devuelto devueltas "
    "devueltos devuelta liberados liberadas rejeitados rejeitadas devolvidos descartadas relaches relachees rejetees "
    "rej slipped missed shakers retrait",
    "rate": "cpue lpue npue bpue wpue cpua cpu rate density dens densidad rendimiento densite rendement densidade "
    "rendimento cpues hpue dpue vpue upue ipue rpue cpuen cpuew cpueb cpuv bpua npua pue densities densidades "
    "rendements rend cpuestd cpe",
    "per": "per por par",
    "presence": "present presence pres pa positive pos occurrence encounter success presencia presenca occ detected",
    "taxon": "species spp sp spec taxon taxa common scientific scientificname sci especie especies recurso espece "
    "especes spc spe spcs sps specie spname spcode speccode sppcode comname commonname sciname vernacular latin "
    "organism aphia itis svspp nespp genus comun cientifico vulgar generoespecie taxons vernaculaire art soort "
    "fishname specy spcd spcde sppcd spid sppid taxonomic taxonomy binomial alphacode aphiaid worms tsn asfis esp "
    "espec especi arter artsnavn artskode vissoort fischart laji gatunek spesies commodity artnavn fiskeart caab nodc "
    "nodccode faocode tegund classcode resource",
    # Over words, these name the species; over numbers, they may be its catch
    "animal": "fish fishes animal pez peces pescado poisson poissons peixe peixes pesce fisk fisch vis ikan samaki",
    "target": "target targeted prim sought objetivo cible alvo targ tgt directed intended main dominant primary "
    "preferred prey host",
    "fish": FISH,
    # Who
    "vessel": "vessel vessels ves vess vsl boat ship hull vesselid vessid embarcacion embarc embarca emb barco buque "
    "nave lancha panga bote navire bateau pirogue embarcacao navio fartoy fartyg schiff schip vesl vssl vesse vessl fv "
    "rv trawler seiner longliner catcher craft drvid svvessel embar iembarca nav navs barca imbarcazione natante "
    "peschereccio fartoey skipnr kapal vaartuig alus chalutier chalutiers senneur palangrier thonier fileyeur caseyeur "
    "canneur nbpc arrastrero palangrero cerquero atunero potero camaronero atuneiro traineira batel vesid vesno vid "
    "veslid boatid shipid skib fartyget canoa canot barque yole skiff dhoni chalana troller bolincheur parelha vcode "
    "vscode buq jangada chalupa pinasse pirog",
    # The size of a vessel
    "hull": "eslora loa lht hp kw tonnage grt gt trb tjb trg tab arqueo arqueacao jauge potencia puissance bodega arq "
    "longht puiss vlen",
    "registration": "reg platform cfr mmsi imo callsign ircs cfv vrn adfg permit license licence registration "
    "matricula patente rpa immatriculation immat rgp regm vr uvi uscg pln rss eunr vpnum regno lic licencia licenca "
    "permis permiso matr rnp rnpa inscricao kallesignal radiokallesignal senal censo carnet folha codbarco vin cfrn "
    "lfi docnum cfvn",
    "skipper": "skipper captain capt master fisher fisherman capitan patron pescador capitaine pecheur mestre skip "
    "skipr capitao patrao capitano nelayan waterman harvester rightsholder catador apanhador marisqueiro mariscador "
    "piloteiro capturer household menage",
    "person": "operator diver angler owner guide cooperator logbook participant buzo armador armateur plongeur "
    "proprietario",
    # Where
    "longitude": "longitude lon long lng lons longs longitud longi ddlon lg longd lond longit",
    "latitude": "latitude lat lats lati latitud ddlat lt latd latit",
    "easting": "x easting eastings utmx utme xkm",
    "northing": "y northing northings utmy utmn ykm",
    "area": "area subarea region reg subregion zone sector stratum strata strat state st county cnty district division "
    "div subdivision port harbour harbor inlet bay lake river reef bank ground location loc locality block grid cell "
    "square rect rectangle rec stat pool reach zona estrato puerto caleta caladero procedencia proced localidad lugar "
    "cuadricula secteur strate lieu regiao setor porto pesqueiro local areas basin estuary creek stream waterbody "
    "island bed beach coast gsa nafo pfma lfa fma mpa ices zon bahia isla rio lago lagoa bassin baie ile praia",
    "station": "station stn sta site intsite estacion sitio estacao ponto transect transecto quadrat plot",
    # Labels of rows and kinds
    "id": "id key code cd cde ref reference uid identifier serial seq index row name codigo cod clave folio nom nome "
    "ids idx uuid guid record label tag ticket ident names navn naam nama pit",
    "trip": "replicate rep visit vtr trip set haul tow shot drag sample event interview operation cruise voyage drift "
    "string lance cala viaje marea muestra trait maree sortie viagem arrasto amostra trawl dredge dive drop cast "
    "deployment outing arrastre operacion faena chalut calee pose lancamento pescaria tog ope",
    "kind": "fishery pesqueria pecherie type typ class category group grp flag mode method gear fleet metier status "
    "tipo clase categoria arte flota bandera engin flottille pavillon petrecho frota types categ tech technique "
    "material shape colour color brand model nationality country nation home unit uom source quality condition "
    "performance perf description desc unidad unite unidade pais pays jenis",
    "gear": "gear arte engin petrecho aparejo aparelho artes",
    "usable": "usable useable valid validity satisfactory ok valido valida valide utilisable",
    "faulty": "error errors invalid unusable exclude excluded reject rejected erreur erro invalido",
    "raising": "wp raising expansion weighting ponderacion ponderation elevation subfactor factor",
    "note": "note notes comment comments remarks observaciones comentarios commentaire commentaires observacoes remark "
    "observacion",
    # What was measured
    "depth": "depth dpth dep fath fm bathymetry bathy fathoms profundidad prof profondeur sonde profundidade depths "
    "ftm fms fathom prf dyp djup tiefe diepte elevation altitude",
    "measure": "door doors rope groundrope headrope footrope anchor sinker temp tmp temperature sst sbt salinity sal "
    "oxygen chl chla chlorophyll turbidity secchi wind speed current tide moon lunar cover slope ph conductivity flow "
    "age power hp kw tonnage grt gt trb tjb capacity mesh size spacing between hbf hpb float floats basket height "
    "width temperatura tsm salinidad luna potencia bodega malla talla salinite puissance jauge maillage taille "
    "salinidade lua malha tem tmax tmin sss ssh sla mld ssc npp eke nao pdo enso oni soi amo anomaly anom psu ppt oxy "
    "turb ntu cond ec visibility vis clarity pressure rain rainfall precip precipitation cloud swell beaufort weather "
    "velocity knots kts heading bearing course direction dir discharge gauge rugosity relief sediment substrate mud "
    "sand gravel vegetation illumination phase spread opening diameter warp wire sweep sweeps gap interval voltage "
    "volts amps watts engine fuel ice efficiency selectivity richness diversity shannon trophic girth velocidad viento "
    "corriente oxigeno clorofila rumbo abertura combustible arqueo trg vitesse vent courant houle ouverture velocidade "
    "vento combustivel gelo lead lure gasoleo gasolina gasoil diesel carburant precipitacao precipitacion pluie lluvia "
    "chuva brazas nubosidad marejada ssb conductance alkalinity",
    "money": "price value revenue euro euros eur usd precio valor prix valeur preco prices cost costs dollar dollars "
    "income tac quota quotas cuota profit earnings importe ingreso costo receita renda px ppp montant fcfa reais "
    "profits revenues ganancia ganancias ingresos lucro benefice recette mxn clp brl nok gbp idr ksh kes",
    # Worked out from what was caught
    "composition": "richness diversity shannon simpson evenness troph trophic vulnerability riqueza diversidad "
    "richesse diversite diversidade",
    "length": "length len loa largo eslora longueur comprimento lngt lngth lgth lgt lenght fl tl sl forklength longeur "
    "lengde lengte lunghezza clmm",
    "average": "avg ave average mean median std standard standardized standardised media medio promedio moyenne moy",
    "summary": "avg average mean median sd se cv pse var pct percent prop proportion ratio log ln scaled std media "
    "promedio moyenne moy ave medio stdev variance lower upper ci lcl ucl logged sqrt centered centred z perc "
    "percentage share fraction frac porcentaje pourcentage residual resid fitted pred predicted prom pmedio",
    # Words that say nothing alone, but let a heading such as “startlatdeg” be taken apart
    "other": "wetted expanded of at de del du da deg degree degrees decimal dec km m h min mid hauled observed sampled "
    "retrieved deployed bottom surface water alive dead live raw whole round gutted adj unadj in the and or by la le "
    "les el en do dos all nm meters metres meter metre metros ft feet g used actual est estimated estimate calc "
    "calculated reported official recorded nominal obs fresh wet adjusted corrected valid unique anon anonymous "
    "encrypted usuel vivo viva vivos vivas vif vifs entero entera enteros entier entiere entiers inteiro frais fresco "
    "con sin avec sans com sem des calcule calculee calculado calculada estime estimee estimado estimada mesuree "
    "corrigee corregido corregida corrigido corrigida second third coord coords coordinate wgs ctr decs",
}

# These are known even when run together with a word that is not, as in “lglsphooks” and “CEyear”.
STEMS = (
    "swept effort hooks hours duration soak angler vessel catch weight species latitude longitude depth length "
    "distance volume year esfuerzo esforco captura anzuelos"
)
# These are too, but only at the end: “count” is not in “country”.
ENDINGS = "count days date dur hrs wgt kg traps pots tows hauls trips cpue temp num kept cfvn"
