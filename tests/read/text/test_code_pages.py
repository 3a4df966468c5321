import crp
import pytest
from support.exports import ROWS, table


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("櫃號,貝位,排號,層號,提櫃時間", "cp950"),
        ("集装箱号,贝,排,层,计划提箱时间", "gbk"),
        ("コンテナ番号,ベイ,列,段,搬出予定日時", "cp932"),
        ("コンテナNo.,ベイ,ロウ,ティア,搬出日", "euc-jp"),
        ("Số container,Bay,Hàng,Tầng,Ngày xuất", "utf-16"),
        ("箱号 Container,贝位 Bay,排 Row,层 Tier,提箱时间 Pickup", "utf-8"),
    ],
)
def test_headers_decide_the_code_page(header, encoding, tmp_path):
    text = f"{header}\nA,1,1,1,2027-03-14\nB,1,1,2,2027-03-15\n"
    (tmp_path / "yard.csv").write_bytes(text.encode(encoding))
    assert crp.read(tmp_path / "yard.csv")[0].stacks == ((1, 2),)


def test_korean_headers_and_ids(read):
    rows = [[f"부산{id_}", *rest] for id_, *rest in ROWS]
    bays = read(table(["컨테이너번호", "블록", "베이", "열", "단", "반출예정일시"], rows), "cp949")
    assert bays[0].ids[0] == ("부산U1", "부산U2")


def test_other_code_pages_and_stray_bytes(read, path):
    rows = [[f"コンテナ{id_}", *rest] for id_, *rest in ROWS]
    assert read(table(rows=rows), "cp932")[0].ids[1] == ("コンテナU3",)
    assert read(table().replace("U3", "Юг"), "cp1251", encoding="cp1251")[0].ids[1] == ("Юг",)
    path.write_bytes(table(rows=rows).encode().replace(b"U3", b"U\xeb"))
    with pytest.raises(crp.FormatError, match="not valid utf-8"):
        crp.read(path)
