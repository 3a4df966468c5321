import crp
import pytest
from support.exports import EXPECTED, ROWS, summary, table


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_as_people_save_them(read, delimiter, encoding):
    header = [" Container No. ", "BLOCK", "Yard Bay", "Stack", "Level", "ETD (local)", "Größe"]
    rows = [
        [f" {id_} ", "a", f"0{bay}", f"{row}.0", tier, when, "40HC"]
        for id_, _, bay, row, tier, when in ROWS
    ]
    body = table(header, [[], *rows[::-1], [""] * 7, ["Total: 4"]], delimiter=delimiter)
    assert summary(read(f"2027\nYard list, block A\n\n{body}", encoding)) == EXPECTED


def test_an_unclosed_quote_loses_no_rows_silently(read):
    with pytest.raises(crp.FormatError, match="line 2: a quotation mark"):
        read('id,row,tier,seq,note\nA,1,1,1,"open\nB,2,1,2,\n')
