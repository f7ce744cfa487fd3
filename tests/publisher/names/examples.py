"""Invented or commonplace names, as stored and as somebody might ask for them."""

_STRONG = """
Mohammed Al-Hussein = محمد الحسين = muhamad husein = Mohd Hussein = \
Dr. Mohammed Alhussein = hussein, mohammed
خالد عبد الرحمن = Khaled Abdul Rahman = khalid abdelrahman = خَالِد عبدالرحمن
Yusuf Karimi = Youssef Karimi = Jussuf Karimi = يوسف كريمي = Yusuf bin Karimi
José María de la Cruz = JOSE MARIA CRUZ = jose maria delacruz = Cruz, José María = jose de la cruz
Francisco Ortega Núñez = Paco Ortega = francisco ortega = Francisco Javier Ortega Nunez
William Thackeray = Bill Thackeray = Wiliam Thackeray = Qilliam Thackeray = \
William Thakceray = william thack
Mary Ann O'Brien = Maryann OBrien = mary o’brien = Mrs Mary Ann O Brien
Søren Łukasz Straße = soren lukasz strasse = ＳＯＲＥＮ ＳＴＲＡＳＳＥ
Наталья Щербакова = Natalya Shcherbakova = Natalia Scherbakova = наталья щербакова
Dmitri Zhukov = Дмитрий Жуков = Dmitry Joukov
Γιώργος Παπαδόπουλος = Giorgos Papadopoulos = Yorgos Papadopulos = ΓΙΩΡΓΟΣ ΠΑΠΑΔΟΠΟΥΛΟΣ
Eleni Vasileiou = Ελένη Βασιλείου
רחל גולדברג = Rachel Goldberg = Rahel Goldberg
Yitzhak Mizrahi = יצחק מזרחי = Itzhak Mizrachi
सुनीता शर्मा = Sunita Sharma = Suneeta Sarma
Rajendra Bahadur Thapa = राजेन्द्र बहादुर थापा = राजेंद्र थापा
이민준 = Lee Min-jun = Yi Minjun = Min Joon Lee = 이 민준 = 민준 이 = 이민준씨
Park Seo-yeon = 박서연 = Bak Seoyeon = Pak So-yon
張小明 = 张小明 = Zhang Xiaoming = Chang Hsiao-ming = \
Cheung Siu Ming = Xiaoming Zhang = 張 小明 = 张小明先生
Wong Ka-wai = 黃家偉 = 黄家伟
Xu Guoqiang = 徐国强 = Hsu Kuo-chiang
さとう ゆうこ = サトウ ユウコ = ｻﾄｳ ﾕｳｺ = Sato Yuko = \
Yuuko Satou = Satō Yūko = さとうゆうこ = さとう ゆうこさん
Kenji Matsumoto = まつもと けんじ = マツモトケンジ = ﾏﾂﾓﾄ ｹﾝｼﾞ = matsumotokenji = Kenji Matsumoto-san
ハットリショウタ = Hattori Shota = はっとり しょうた = Shota Hattori
渡邊 直樹 = 渡辺直樹 = 渡邊直樹様
Maria Santos = マリア・サントス
สมชาย ใจดี = สมชาย ใจดี
𠮷田 花 = 𠮷田花
"""

SAME_PEOPLE = [
    (name, query)
    for name, *asked in (line.split(" = ") for line in _STRONG.strip().split("\n"))
    for query in asked
]

UNUSABLE = [
    "",
    " ",
    "a",
    "é",
    "😀🙏",
    "34",
    "***",
    "\0\t\n",
    "\u202e\u200d",
    "'",
    "٣٤",
    "\u0301",
    "ーー",
]
HOSTILE = [
    "a" * 10_000, "maria " * 2_000, "王" * 10_000, "ﷺ" * 300, "name:ana AND (perez OR *)~2^9",
    "<script>alert(1)</script>",
    "{{7*7}} ${x} %s", "'; DROP TABLE persons; --", "constructor __proto__ toString",
    "[a-z]+ (?=", "9" * 300 + " ana",
    "ana\tperez\r\n", "x x x x x x x x x x x xx",
]  # fmt: skip
BAD_QUERIES = UNUSABLE + HOSTILE
