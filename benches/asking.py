"""How often the reader asks about an export that has nothing but ordinary extra columns."""

from collections import Counter
from collections.abc import Callable
from random import Random

import crp

from benches import generated_yards
from benches.measure import header, row
from benches.setting import Setting

_EXPORTS, _EXTRA_COLUMNS = 200, 10
Cell = Callable[[Random], object]


def _code(prefix: str, values: int) -> Cell:
    return lambda random: f"{prefix}{random.randrange(values)}"


def _skewed(*values: str) -> Cell:
    """Each value is half as common as the one before."""
    weights = [2.0**-rank for rank in range(len(values))]
    return lambda random: random.choices(values, weights)[0]


def _sparse(cell: Cell, otherwise: str = "") -> Cell:
    return lambda random: cell(random) if random.random() < 0.1 else otherwise


def _number(low: int, high: int) -> Cell:
    return lambda random: random.randrange(low, high)


def _date(random: Random) -> str:
    return f"2027-04-{random.randrange(1, 29):02} {random.randrange(24):02}:00"


_LANGUAGES = "English, N4, German, French, Spanish, Portuguese, Italian, Dutch, Polish, Turkish, Russian, Chinese, Korean"
# Each kind of column, and its header in each of those. The headers are model-written.
_COLUMNS: list[tuple[Cell, str]] = [
    (
        _code("S", 10**7),
        "Seal No|Seal Nbr1|Siegelnummer|N° de plomb|Precinto|Lacre|Sigillo|Zegelnummer|Numer plomby|Mühür No|Пломба|铅封号|봉인번호",
    ),
    (
        _sparse(_code("S", 10**7)),
        "Second Seal|Seal Nbr2|Zollplombe|Scellé douane|Sello 2|Lacre 2|Sigillo 2|Zegel 2|Plomba 2|Mühür 2|Пломба 2|封号2|씰번호2",
    ),
    (
        _skewed("MSK", "MSC", "CMA", "ONE", "HLC"),
        "Shipping Line|Line Op|Reederei|Compagnie maritime|Naviera|Armador|Compagnia|Rederij|Armator|Hat|Линия|船公司|선사",
    ),
    (
        _code("Firm ", 40),
        "Consignee|Consignee Name|Empfänger|Destinataire|Consignatario|Consignatário|Destinatario|Geadresseerde|Odbiorca|Alıcı|Грузополучатель|收货人|수하인",
    ),
    (
        _code("Firm ", 40),
        "Shipper|Shipper Name|Versender|Chargeur|Exportador|Embarcador|Speditore|Verlader|Załadowca|Yükleyici|Грузоотправитель|发货人|송하인",
    ),
    (
        _sparse(_code("Haul ", 9)),
        "Haulier|Trucking Company|Fuhrunternehmer|Transporteur|Transportista|Transportadora|Autotrasportatore|Vervoerder|Przewoźnik|Nakliyeci|Перевозчик|车队|운송사",
    ),
    (
        _skewed("ALFA", "BRAVO", "DELTA", "ECHO"),
        "Vessel Name|O/B Actual Visit|Schiffsname|Navire|Buque|Navio|Nave|Schip|Statek|Gemi Adı|Судно|船名|모선명",
    ),
    (
        _skewed("041E", "118W", "207N"),
        "Voyage|O/B Vyg|Reisenummer|Voyage|Viaje|Viagem|Viaggio|Reisnummer|Rejs|Sefer No|Рейс|航次|항차",
    ),
    (
        _skewed("NLRTM", "CNSHA", "SGSIN", "USNYC"),
        "Port of Discharge|POD|Löschhafen|Port de déchargement|Puerto de descarga|Porto de descarga|Porto di sbarco|Loshaven|Port wyładunku|Tahliye Limanı|Порт выгрузки|卸货港|양하항",
    ),
    (
        _skewed("DEHAM", "BEANR", "KRPUS"),
        "Port of Loading|POL|Ladehafen|Port de chargement|Puerto de carga|Porto de embarque|Porto di imbarco|Laadhaven|Port załadunku|Yükleme Limanı|Порт погрузки|装货港|선적항",
    ),
    (
        _code("BK", 300),
        "Booking Ref|Booking Number|Buchungsnummer|N° de réservation|Reserva|Reserva|Prenotazione|Boekingsnummer|Numer bookingu|Rezervasyon No|Букинг|订舱号|부킹번호",
    ),
    (
        _sparse(_code("BL", 10**6)),
        "B/L No|BL Nbr|Konnossement|Connaissement|Conocimiento de embarque|Conhecimento|Polizza di carico|Cognossement|Konosament|Konşimento|Коносамент|提单号|선하증권번호",
    ),
    (
        _skewed("C1", "T1", "X"),
        "Customs Status|Customs Status|Zollstatus|Statut douanier|Estado aduanero|Situação aduaneira|Stato doganale|Douanestatus|Status celny|Gümrük Durumu|Таможенный режим|海关状态|통관상태",
    ),
    (
        _sparse(lambda _: "Y", "N"),
        "On Hold|Stop-Road|Zollsperre|Blocage douane|Retenido|Bloqueio|Fermo doganale|Geblokkeerd douane|Blokada celna|Blokaj|Запрет вывоза|扣留|보류",
    ),
    (
        _sparse(lambda _: "Y", "N"),
        "Damaged|Damage Flag|Beschädigt|Endommagé|Dañado|Avariado|Danneggiato|Beschadigd|Uszkodzony|Hasarlı|Повреждения|残损|파손",
    ),
    (
        _sparse(_skewed("ok", "see mail", "call before noon")),
        "Remarks|Unit Notes|Bemerkung|Commentaire|Observaciones|Observações|Note|Opmerking|Uwagi|Açıklama|Примечание|备注|비고",
    ),
    (
        _skewed("FAK", "TILES", "PAPER", "STEEL", "TOYS"),
        "Commodity|Cmdy|Warenart|Marchandise|Mercancía|Mercadoria|Merce|Goederen|Towar|Mal Cinsi|Наименование груза|货名|품명",
    ),
    (
        _skewed("Import", "Export", "Transship"),
        "Category|Category|Richtung|Sens|Tráfico|Sentido|Regime|Richting|Kierunek|Rejim|Направление|进出口|수출입구분",
    ),
    (
        _skewed("2200", "3750", "3900"),
        "Tare|Tare Wt (kg)|Tara|Tare|Tara|Tara|Tara|Tarra|Tara|Dara|Вес тары|皮重|자중",
    ),
    (
        _number(2_000, 30_000),
        "Gross Weight|Weight (kg)|Bruttogewicht|Poids brut|Peso bruto|Peso bruto|Peso lordo|Brutogewicht|Waga brutto|Brüt Ağırlık|Вес брутто|毛重|총중량",
    ),
    (
        _number(0, 30),
        "Days in Yard|Dwell|Standtage|Jours de séjour|Días de estancia|Dias no pátio|Giorni di sosta|Verblijfsduur|Dni składowania|Bekleme Günü|Срок хранения|堆存天数|장치일수",
    ),
    (
        _date,
        "Last Move|Time Last Move|Letzte Bewegung|Dernier mouvement|Último movimiento|Última movimentação|Ultimo movimento|Laatste beweging|Ostatni ruch|Son Hareket|Последнее перемещение|最后移动时间|최종작업일시",
    ),
    (
        _date,
        "Last Free Day|Last Free Day|Freizeit bis|Fin de franchise|Fin días libres|Fim do free time|Fine franchigia|Vrije tijd tot|Koniec okresu wolnego|Serbest Süre Sonu|Бесплатно до|免堆期|프리타임 만료",
    ),
    (
        _skewed("A", "B", "C"),
        "Grade|Grade|Qualität|Qualité|Grado|Padrão|Qualità|Kwaliteit|Jakość|Kalite|Сорт|箱况等级|등급",
    ),
    (
        _sparse(_code("AB ", 9_999)),
        "Truck Plate|Truck License|Kennzeichen|Immatriculation|Matrícula|Placa|Targa|Kenteken|Nr rejestracyjny|Plaka|Номер автомобиля|车牌号|차량번호",
    ),
    (
        _code("user", 6),
        "Updated By|Changer|Bearbeiter|Utilisateur|Usuario|Usuário|Utente|Gebruiker|Użytkownik|Kullanıcı|Пользователь|操作员|작업자",
    ),
]


def export(language: int, seed: int) -> list[list[object]]:
    random = Random(seed)
    boxes = generated_yards.terminal(1, seed, pairs=random.choice([2, 6]))
    extra = random.sample(_COLUMNS, _EXTRA_COLUMNS)
    headers = [written.split("|")[language] for _, written in extra]
    rows = ([*box, *(cell(random) for cell, _ in extra)] for box in boxes)
    return [[*generated_yards.HEADER, *headers], *rows]


def run(_: Setting) -> None:
    header("headers", "exports", "that ask", "about")
    for number, language in enumerate(_LANGUAGES.split(", ")):
        asking, about = 0, Counter[str]()
        for seed in range(_EXPORTS):
            try:
                crp.read_yard(export(number, seed))
            except crp.InDoubt as doubt:
                asking += 1
                about.update(question.doubt.split("'")[1] for question in doubt.questions)
        row(language, _EXPORTS, f"{asking / _EXPORTS:.1%}", ", ".join(about))
