"""Names of fishes and of the other animals that are caught, in lower case and without accents.

Plurals, names that end in “fish” and the names of families are known without being listed.
"""

_ENGLISH = """
abalone albacore albatross alewife alfonsino amberjack anchovy anglerfish argentine arrowtooth barracuda barramundi bass
bigeye billfish bleak blenny bluefin bluegill bocaccio bonito bowfin bream brill bullhead burbot cabezon capelin carp
cephalopods char chilipepper chinook chub chum cisco clam cobia cockle cod coho conch conger cowcod crab crabs crappie
crayfish croaker crustaceans cunner cusk cuttlefish dab dace darter dentex dolphin dorado dory drum eel eels
elasmobranchs emperor escolar eulachon flathead flounder fluke fusilier gag gar goby grayling greenling grenadier
grouper grunt gudgeon gurnard haddock hake halibut hammerhead herring hind hogchoker hoki inconnu jack jelly kahawai
kingfish kingklip kokanee krill lamprey lanternfish largemouth limpet ling lingcod lobster lobsters mackerel mahi mako
marlin megrim menhaden minnow mojarra moray mullet mulloway muskellunge muskie mussel nephrops octopus opah oreo oyster
pacu perch petrel pickerel pike pilchard pink plaice pollack pollock pomfret pompano porbeagle porgy porpoise pout prawn
prawns pumpkinseed quahog quillback ray rays redhorse roach rougheye roughy rudd ruffe sable saithe salmon salmonid
sanddab sandeel sardine sauger scad scallop scallops scamp sculpin seabass seabird seabirds seabream seal seals seatrout
shad shark sharks sheepshead shiner shortraker shrimp sillago silverside skate skipjack smallmouth smelt snapper snoek
snook sockeye sole splittail sprat squid steelhead stickleback stingray striper sturgeon sucker surfperch tarakihi
tarpon tautog teleosts tench terakihi thornback thornyhead thresher tilapia tomcod trevally trout tuna turbot turtle
turtles tusk urchin vendace vermilion wahoo walleye whelk whiting wrasse yelloweye yellowfin yellowtail zander
"""
_SPANISH = """
abadejo almeja anchoa anchoita anchoveta atun bacalao bagre barrilete besugo boqueron caballa cabrilla calamar camaron
cangrejo centolla chicharro choco cigala cojinoba congrio corvina corvinas dorada erizo gallo gamba huachinango jaiba
jibia jurel langosta langostino lenguado lisa loco lubina merluza merluzas mero ostion pargo pejerrey perico pescadilla
polaca pota pulpo rape raya rayas reineta robalo salmonete sardina sepia sierra tiburon tiburones tollo trucha vieira
"""
_FRENCH = """
anchois anguille baudroie brochet bulot cabillaud calmar chinchard civelle crabe crevette daurade dorade eglefin
encornet espadon fletan gardon germon hareng homard langouste langoustine limande listao lotte maquereau merlan merlu
merou morue omble patudo perche plie poulpe raie requin rouget sandre sardinelle saumon sebaste seiche tacaud thon
tourteau truite
"""
_PORTUGUESE = """
agulhao albacora anchova atum bacalhau badejo cacao camarao caranguejo carapau cavala cherne curimata dourada dourado
espadarte faneca garoupa goraz jaraqui lagosta lagostim linguado lula manjuba pescada pescadinha piramutaba pirarucu
polvo raia sarda sardinha sargo siri tainha tambaqui tamboril tubarao tucunare
"""
_GENERA = """
acanthurus acipenser alopias alosa ammodytes anarhichas anguilla anoplopoma aristeus atheresthes brevoortia callinectes
cancer caranx carcharhinus centropristis chionoecetes clupea coregonus coryphaena cynoscion cyprinus dicentrarchus
diplodus dissostichus dorosoma dosidicus engraulis epinephelus esox gadus glyptocephalus haemulon hippoglossoides
hippoglossus homarus ictalurus illex isurus katsuwonus lepidorhombus lepomis lethrinus limanda loligo lophius lutjanus
makaira mallotus melanogrammus merlangius merluccius micromesistius micropogonias micropterus morone mugil mullus
mustelus mycteroperca oncorhynchus ophiodon pagellus pagrus pandalus panulirus paralichthys parapenaeus penaeus perca
platichthys pleuronectes pollachius prionace raja reinhardtius rutilus salmo salvelinus sander sardinella sardinops
scarus sciaenops scomber scomberomorus scophthalmus scyliorhinus sebastes seriola siganus solea sparus sphyrna sprattus
squalus thunnus trachurus trisopterus urophycis xiphias
"""
_CODES = """
alb anf bet bft blm bsh bum ghl hke hom jax mls nep pcod ple pok sbt sfa skj sma swo whb whg whm yft
"""

# FAO's codes and those of North American lakes. Many are words as well, so these are not among the words of headings.
_CODES_IN_CELLS = """
ane ank arg aru bib bkt blg bli bll blt bnt bog brb bsf bss cap coe cre csh ctc dgs dol dps fle fri gfb gug gur guu had
hal her hmm jod kaw lbe lem lez lin lkt lmb lta lwf mac mas meg mnz mon mts mur mut mzz nop occ oct pil pol pra rbt red
reg rjc rjh rjm rjn rng san sbg sbr sce scr smb sol spr sqc sqr sqz syc tur usk wae wah whe wit yep
"""

SPECIES_CODES = frozenset((_CODES + _CODES_IN_CELLS).split())
FISH = _ENGLISH + _SPANISH + _FRENCH + _PORTUGUESE + _GENERA + _CODES
