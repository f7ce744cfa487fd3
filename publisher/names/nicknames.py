"""Names that stand for each other without sounding alike."""

from collections import defaultdict
from functools import cache

from nicknames import name_triplets

# The `nicknames` package is English only. Each entry is a name, then its familiar forms.
_SPANISH = """
adolfo fito; alberto beto tito; alejandra ale sandra jandra; alejandro ale alex jandro;
alfonso poncho fonsi; alfredo fredo; antonia toni tona; antonio toni tono; araceli cheli;
asuncion asun chon; beatriz bea; bernardo berna; carlos carlitos; carmen menchu carmina;
carolina caro; catalina cata; cecilia ceci chila; concepcion concha conchita conchi; consuelo chelo;
cristina cris; daniel dani; dolores lola loli lolita; eduardo lalo edu; encarnacion encarna;
enrique quique kike; ernesto neto; esperanza espe; federico fede; fernanda fer nanda;
fernando nando fer; francisca paca paquita pancha; francisco paco pancho curro kiko fran;
gabriel gabi gabo; gabriela gabi gaby; gerardo gera; gonzalo chalo; graciela chela; gregorio goyo;
guadalupe lupe lupita; guillermo memo guille; humberto beto; ignacio nacho; inmaculada inma;
isabel isa chabela chavela; javier javi; jesus chuy chucho chus; joaquin quino ximo; jorge coque;
jose pepe chepe pepito; josefa pepa pepita; josefina fina chepina; juan juancho juanito;
juana juanita; leticia leti; lorenzo lencho; lourdes lulu; luis lucho wicho; magdalena magda malena;
manuel manolo manu lolo; margarita marga mago; maria mari maruja; mercedes merche meche;
miguel migue; montserrat montse; nicolas nico; patricia pati; pedro perico; pilar pili;
purificacion puri; rafael rafa; ramon moncho; refugio cuca cuco; remedios reme; roberto beto;
rodolfo fito; rosario charo chayo; salvador chava salva; santiago santi chago; sebastian sebas;
sergio checo; socorro coco; soledad sole chole; susana susi; teresa tere; veronica vero;
vicente chente
"""
# Each entry is one family name in several romanisations and dialects, which no sound rule links.
_FAMILY_NAMES = """
lee yi rhee ri li rhie; park pak bak; choi choe chwe; lim im rim yim; noh no roh ro;
yoo yu ryu ryoo; ra na; chen chan tan; lin lam lim; huang wong hwang ng; wang wong ong;
wu ng goh woo; zhang cheung chang teo; liu lau; yang yeung yeo; zhou chow chou; xu hsu tsui hui;
zheng cheng tay; cai tsai choi chua; guo kuo kwok; xie hsieh tse; liang leung; he ho; ye yeh yip ip;
deng teng tang; luo lo law; xiao hsiao siu; jiang chiang kong; zhao chao chiu; qiu chiu yau;
feng fung; zeng tseng tsang
"""


@cache
def other_names() -> dict[str, list[str]]:
    """For each name, those that it may stand for. Two nicknames of one name are not linked."""
    links = {(triplet.name1, triplet.name2) for triplet in name_triplets()}
    for name, *familiar in map(str.split, _SPANISH.split(";")):
        links.update((name, nickname) for nickname in familiar)
    for spellings in map(str.split, _FAMILY_NAMES.split(";")):
        links.update((one, other) for one in spellings for other in spellings)
    others = defaultdict(set)
    for one, other in links:
        if one != other and (one + other).isascii() and (one + other).isalpha():
            others[one].add(other)
            others[other].add(one)
    return {name: sorted(others[name]) for name in sorted(others)}
