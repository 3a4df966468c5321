"""Words that hint at what a header or a value is about, in many languages.

They are compared without case and accents. A `*` stands for the rest of a word, and one of a
script that has no spaces may be anywhere in the text. A word that is missing here costs a
question, or a better guess.
"""

from __future__ import annotations

import re
import unicodedata
from functools import cached_property, lru_cache

from crp._read.fields.headers import words_of

_UNSPACED = re.compile(r"[\u0600-\u06ff\u0e00-\u0e7f\u3040-\ud7af]")
_PLAIN_LETTERS = str.maketrans("ıłđ", "ild")


def _unaccented(text: str) -> str:
    letters = (c for c in unicodedata.normalize("NFKD", text) if unicodedata.category(c) != "Mn")
    return unicodedata.normalize("NFC", "".join(letters)).translate(_PLAIN_LETTERS)


@lru_cache(maxsize=1 << 12)
def plain_words(text: str) -> list[str]:
    return words_of(re.sub("[0-9]+", " ", _unaccented(text[:100])))


class Stems:
    def __init__(self, written: str) -> None:
        self._written = written

    @cached_property
    def _kinds(self) -> tuple[set[str], tuple[str, ...], list[str]]:
        """The whole words, the starts of words, and what may be anywhere."""
        stems = _unaccented(self._written).split()
        inner = [stem.strip("*") for stem in stems if stem[0] == "*" or _UNSPACED.match(stem)]
        return set(stems), tuple(stem[:-1] for stem in stems if stem[-1] == "*"), inner

    def are_in(self, text: str) -> bool:
        """Two words also count as one, so `gatein` is in `Gate In`."""
        whole, starts, inner = self._kinds
        words = plain_words(text)
        joined = "".join(words)
        return (
            not whole.isdisjoint((*words, joined, *map(str.__add__, words, words[1:])))
            or any(word.startswith(starts) for word in words)
            or any(stem in joined for stem in inner)
        )

    def removed_from(self, text: str) -> str:
        whole, _, inner = self._kinds
        rest = "".join(sorted(word for word in plain_words(text) if word not in whole))
        for stem in inner:
            rest = rest.replace(stem, "")
        return rest


REMARKS = Stems(
    "hinweis* notiti* заметк* 참고 rmk* rem cmt anmerk* annota* toelicht* koment* kommentar* notlar"
    " 说明 說明 특이 메모 摘要 remark* comment* note notes memo info* desc descr* text instruction*"
    " reason bemerk* notiz remarque* observa* obs comentario* nota* osservaz* opmerk* uwagi opis"
    " açıklama* примечан* коммент* описан* keterangan catatan ghichú 备注 備註 備考 비고 ملاحظ"
    " หมายเหตุ"
)
KINDS = Stems(
    "type* typ kind class* klasse category categor* kategori* tipo tip tür* rodzaj jenis тип вид"
    " категор* loại 类 類 種 종류 구분 유형"
)
HARMLESS = Stems(
    # The parties.
    "line lines liner carrier* operator op opr owner* lessor agen* shipper* consign* customer*"
    " client* notify forward* broker haul* trucker* driver* company party account user* clerk"
    " reeder* kunde* empfänger absender versender spedit* spediz* fahrer eigentümer compagni*"
    " compañía armat* armador* ligne linea linha linia navier* expédit* destinat* chargeur transit*"
    " transport* remitente embarcador cargador importa* exporta* propriet* propiet* mittente"
    " caricatore rederij klant klient* ontvanger verlader afzender odbiorca nadawca spedytor"
    " przewoźnik müşteri* acente* hat alıcı gönder* firma* nakliye* лини* клиент* агент*"
    " экспедитор* собственник* владел* *получател* *отправител* перевозчик* водител* pelayaran"
    " penerima pengirim pelanggan pemilik hãngtàu kháchhàng chủhàng 公司 客户 客戶 货主 貨主 箱主"
    " 箱属 货人 貨人 代理 货代 船社 荷主 荷受 荷送 顧客 선사 화주 고객 운송 수하인 송하인 cnee shpr"
    " scac vendor supplier lessee principal fuhr* *unternehm* bearbeit* benutzer utilisateur"
    " usuári* usuario* utente gebruiker *trasport* geadresseerde użytkownik załadow* yükleyici"
    " kullanıcı taşıyıcı şoför* sürücü* пользовател* оператор* контрагент* chauffeur conductor"
    " motorista autista despachante dueño 车队 司机 承运 操作员 기사 업체 거래처 soc leas* hire vip"
    " eigner armement operador* vettore gestor 持箱 营运 營運 dray* trk* tractionnaire frachtführer"
    " routier porteador *vervoer* kierowca"
    # The ship or the truck, and its way.
    " vessel* vsl ship voy voyage* visit call service route string rotation pol pod fpod fpd pot"
    " port locode origin* dest country region truck* plate chassis trailer wagon* waggon* train"
    " rail* barge feeder mode via by stow* berth eta ata lkw *schiff* *hafen* navire escale camion*"
    " buque nave navio viaje viagem viaggio puerto porto destino origem placa matrícula targa schip"
    " *haven statek rejs gemi* sefer* liman* plaka судно рейс* порт* направлен* назначен* станц*"
    " вагон* поезд* kapal pelabuhan tàu chuyến cảng 船 航 港 车 車 선박 모선 선명 항차 양하항"
    " 선적항 목적 차량 سفينة เรือ vyg tractor vehicle licen* kennzeichen *fahrzeug* immatric*"
    " véhic* vehíc* veíc* kenteken rejestr* pojazd* reis* araç* çekici авто* машин* тягач* 行先"
    " 仕向 도착지 출발지 ie impexp imp exp mot modal* verkehr* tráfico traffic* sentido sens richt*"
    " kierunek regim* rejim режим* транспорт* transh* transsh* rolled receipt placeof movement"
    " leaves arrives 贸 貿 进出口 輸出入 수출입 중계 환적"
    # The papers and the money.
    " seal* booking* bkg bl bol bill* waybill manifest order* ref reference* pass ticket permit pin"
    " edo eir doc docs document* invoice* contract lot batch job po hs customs* release* hold*"
    " stop* impediment* clear* payment paid price cost* fee* charge* rate* amount value currency"
    " tariff demurrage detention storage balance variance insur* incoterm* terms plombe* siegel*"
    " buchung* zoll* auftrag* rechnung* konnossement referenz freistell* scell* plomb* réservation"
    " connaissement douan* facture commande dossier blocage precinto* sello* reserva aduan* factura"
    " fatura pedido conocimiento bloqueo retención lacre* alfândega sigill* dogan* prenotaz*"
    " polizza fattura zegel* boeking* factuur celn* rezerw* faktura mühür* gümrük* rezervasyon*"
    " konşimento* beyanname* пломб* букинг* коносамент* тамож* заказ* заявк* счет* накладн*"
    " договор* декларац* cukai niêm chì vậnđơn hảiquan 封 订舱 訂艙 提单 提單 海关 海關 报关 放行"
    " 通関 シール ブッキング 씰 봉인 부킹 예약 통관 세관 جمرك ختم hbl mbl awb blnr sku mrn"
    " quarantine fumigat* exam* scan* embargo lien gesperrt blokad* blokaj geblokkeerd bloquei*"
    " bloquead* bloccat* fermo reten* retid* libera* cognos* konosa* conhecim* selo* segel* запрет*"
    " блокир* арест* досмотр* выпуск* 扣 查验 保留 单号 單號 보류 검사 증권 송장 xray weighed"
    " verif* check* approv* bonded vet phyto agri* issued preadvi* preadvised edi overdue freige*"
    " *zollt bezahlt gewogen dédouan* bae payé pesé levante pagad* pago pesad* desembara* vistori*"
    " inspec* sdogan* vrijge* odpraw* zwoln* muayene ödendi растамож* оплач* оплат* взвеш* осмотр*"
    " thôngquan 許可 승인 결제 付 hld cust bloqué blokk* blokel* wstrzym* zablok* sospes*"
    " trattenut* задерж* заблок* удерж* 锁 鎖 홀드 정지 held sperr* attente inblocco *gehouden"
    " beklet* 금지"
    # The goods, and the box itself.
    " commodit* goods product* package* pieces qty quantity count volume cbm tare tara weight* wt"
    " gross net payload vgm kg kgs max* capacity grade quality condition damage* dmg repair* clean*"
    " wash* inspect* survey* csc pti manufact* built colo* door height material genset ware*"
    " *gewicht* schaden* beschädig* marchandise* poids avarie* dommage* mercancía* mercader*"
    " mercadoria* merce peso daño* dano* danni avaria* goederen schade towar* waga uszkodz*"
    " ağırlık* hasar* dara emtia eşya товар* вес масса тара поврежд* наименован* barang komoditi"
    " berat rusak hànghóa 货名 貨名 品名 货物 貨物 重量 皮重 毛重 损 損 품명 품목 중량 손상 cmdy"
    " tarra qualit* qualidade calidad kwaliteit jakość kalite cinsi grado padrão zustand endommag*"
    " dañad* danneg* avería* beschadig* сорт* качеств* ремонт* дефект* 箱况 자중 파손 등급 cond"
    " condici* condiç* physical físico gereinigt repar* ripara* naprawa tamir мойка hưhỏng 修 수리"
    " ダメージ highcube heavy overweight twin bundle* einstuf* classem* clasific* classific*"
    " conditi* ocena sınıf оценк* 等级 等級 defect* defekt* abîmé danific* kapot 데미지 güte* dent*"
    # What has been, and the system's own records.
    " last prev* next planned target dwell* days age free* cutoff closing deadline expir* valid*"
    " creat* updat* modif* chang* moves rehandles crane che shift gate trade direction flow index"
    " source record group tag stay gkey guid uuid seq serial sn lat lon latitude longitude *tage"
    " jours días dias giorni dagen dni gün* дней суток dernier* últim* letzte* 天数 日数 일수 序号"
    " 最后"
)
"""Headers that have no bearing on where a box may go, or on when it leaves."""

FLAGS = {
    "reefer": Stems(
        "подключ* branché conectad* enchuf* reefer* rf rfr refrig* frigo* frío *kühl* kuehl* koel*"
        " chłodn* soğut* реф* холод* lạnh temp temperat* tmp setpoint vent ventilation humidity"
        " plug* power* pwr cooling frozen chilled congel* sıcaklık* температур* suhu nhiệtđộ ψυγ*"
        " kyl* 冷 温度 溫度 냉 온도 リーファー مبرد حرارة ตู้เย็น อุณหภูมิ"
    ),
    "dangerous": Stems(
        "nebezpe* pericul* vaarall* veszély* un undg unno onu dg dgr imo imdg imco adr haz* danger*"
        " flashpoint packinggroup gefahr* peligro* perigo* pericol* gevaar* niebezp* tehlike*"
        " опасн* небезпе* имо оон berbahaya nguyhiểm farlig* επικίνδ* 危 위험 خطر อันตราย"
    ),
    "oog": Stems(
        "oh gálibo *gabary* overdim overhoog* oog odc gauge guage overheight overwidth overlength"
        " oversize* overhang* overdim* *gabari* sobredim* extradim* sobremedida excesso* sagoma"
        " übermaß* übermass* überhöhe überbreite *габарит* taşma* quákhổ 超限 超高 超宽 超寬 超长"
        " 초과 オーバー"
    ),
}
NOT_A_FLAG = Stems(
    "non not nor off without inspect* pti genset area zone block slot ground allowed capable"
    " permitted ambient outside vessel ship locode contact 非"
)
"""Beside a flag's word, these show that the column is about something else."""
ABOUT_A_FLAG = Stems(
    "unplugged disconnected alarm* fault* damage* checked monitored doc docs document* approv*"
    " declared placard* label* return supply fee* charge* surcharge days hours"
)
"""These show that it is about such cargo, but need not mark all of it."""
FULL = Stems(
    "täysi plný plin full laden plein* lleno* cheio* pieno* voll vol beladen cargado* carico pełn*"
    " ładown* dolu груж* полн* isi penuh đầy fullt έμφορτ* γεμάτ* 重箱 満 만재 ممتلئ หนัก"
)
EMPTY = Stems(
    "tyhjä prázdn* üres gol empty vide* vacío* vazio* vuoto* leer leeg pust* próżn* boş порож*"
    " пуст* kosong rỗng tom κεν* άδει* 空 吉 공컨 فارغ เปล่า"
)
NO = Stems("no non não nein nee nie nej ei hayır h yok нет ні tidak t không όχι 否 无 لا ไม่")
FREE = Stems("free libre libero livre vrij woln* boş свобод* kosong trống 空")
CLOSED = Stems(
    "closed lock* blocked outofservice outoforder disabled inactive unavailable maintenance"
    " gesperrt fermé* horsservice cerrad* bloquead* fueradeservicio fechad* chius* gesloten kapalı"
    " zamkni* закрыт* 封 锁 閉 폐쇄"
)
LEAVING = Stems(
    "out outgate gateout etd atd dep depart* pickup leav* left exit* deliver* collect* appt"
    " appointment dispatch* sail* abhol* ausgang* abfahrt* auslief* ausgeliefert entregue sorti*"
    " enlèv* livraison salid* retiro retirada entrega* saída uscit* ritiro partenza vertrek*"
    " wyjazd* wydan* çıkış* çıktı вывоз* вывез* выдач* выдан* убыти* убыл выезд* отправлен*"
    " отправк* отгру* keluar 出场 出場 提箱 搬出 반출 خروج"
)
ARRIVING = Stems(
    "in ingate gatein ata arr arriv* entry entered receiv* receipt disch* grounded eingang*"
    " ankunft* anlief* entrée entrada ingreso llegada chegada ingresso aankomst przyjazd* przyję*"
    " wjazd* giriş* завоз* ввоз* прибы* прием* принят* поступ* въезд* masuk 进场 進場 搬入 반입"
    " دخول"
)
FORESEEN = Stems(
    "incoming announced preadvi* expect* plan* est estimat* sched* booked etd eta appt appointment"
    " geplant* prévu* previst* план* 计划 预计 預計 予定 예정"
)
NO_MOVE = Stems("last free cutoff closing order creat* updat* modif* chang* valid* expir* inspect*")
"""Under such a header, a date is neither an arrival nor a departure."""
CLOCK = Stems(
    "time tm hour hr window timewindow timeslot uhrzeit zeit heure hora horário ora tijd godzina"
    " saat saati время jam giờ 时间 時間 時刻 시간 시각"
)
DAY = Stems(
    "date dt day datum fecha data tarih tarihi дата tanggal ngày of de del da do di 日期 日付 일자"
    " 날짜"
)
NUMBER = Stems("no nr nbr num number nummer id code ref 번호 号 號")
FIELDS = {
    "container": Stems("contain* cntr conten* contêiner* konte* контейнер* petikemas حاوية 箱号"),
    "block": Stems("block blk blok* bloc blocco bloco quadra блок* зона сектор* saha"),
    "bay": Stems("bay baie travée baia campata бей* секци* zatoka"),
    "row": Stems(
        "row pilha pila pile stapel штабел* rangée hilera fileira riga rząd sıra ряд* baris"
    ),
    "tier": Stems(
        "tier ht étage altura piso livello laag poziom warstwa kat ярус* уровень tingkat"
    ),
    "position": Stems(
        "position* posi* location emplacement ubica* localiza* lokali* lokas* pozy* pozi* konum*"
        " locatie место* позици* ячейк* موقع"
    ),
    "priority": Stems("prior* sequen* secuencia öncelik* kolejność очеред* приоритет* urutan"),
    "size": Stems(
        "size length länge taille longueur tamaño tamanho medida misura lunghezza lengte rozmiar"
        " długość boyut* uzunluk* размер* длина фут* ukuran"
    ),
    "weight": Stems("weight wt wgt vgm gross brut* gw mass *gewicht poids peso waga ağırlık* вес"),
}
SITES = Stems(
    "terminal* depot depósito site facility standort patio pátio терминал* площадк* депо склад"
    " 터미널 码头 碼頭"
)
