import pytest

from qlib._sheets import read_sheet

ROWS = [["name", "mark"], ["Müller, Zoë", "1,5"], ["Ana", "2,5"]]


@pytest.fixture
def sheet(tmp_path):
    def make(content, **options):
        path = tmp_path / "sheet.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_sheet(path, **options)

    return make


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_way_of_saving_gives_the_same_rows(sheet, encoding, delimiter, newline):
    lines = [delimiter.join(f'"{c}"' if delimiter in c else c for c in row) for row in ROWS]
    read = sheet(newline.join(lines).encode(encoding))
    assert list(read) == list(enumerate(ROWS, 1))
    assert read.delimiter == delimiter


def test_empty_rows_are_skipped_but_counted(sheet):
    assert list(sheet("a, b \n\n,\n1,\xa02\n")) == [(1, ["a", "b"]), (4, ["1", "2"])]


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("Bank, Monday\nmade by A, B\na;b\n1,5;2\n2,5;3\n", ["2,5", "3"]),
        ("a,note\n1,x;y\n2,x;y\n", ["2", "x;y"]),
        ("arrival\n1,5\n2\n2,5\n", ["2,5"]),
        ("Title\na,b\n1,5\n2,5\n", ["2", "5"]),
        ("sep=;\r\na,b\r\n1,5\r\n", ["1,5"]),
        ('a,b\n1,"two\nlines"\n', ["1", "two\nlines"]),
    ],
)
def test_delimiter_is_not_misled(sheet, text, last):
    assert list(sheet(text))[-1][1] == last


def test_a_code_page_can_be_named(sheet):
    assert list(sheet("имя,1".encode("cp1251"), encoding="cp1251")) == [(1, ["имя", "1"])]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (b"PK\x03\x04....", {}, "save the sheet as CSV"),
        (b"\x89PNG\r\n\x00\x00\x00\x01", {}, "not a text file"),
        ('a,b\n1,"2\n3,4\n', {}, "row 2.*quotation mark"),
        ("a,b\n1,2\n", {"max_bytes": 5}, "larger than the limit"),
        ("a,b", {"encoding": "klingon"}, "encoding is 'klingon'"),
        (b"a,\xff", {"encoding": "utf-8"}, "not valid utf-8"),
    ],
)
def test_refusals_name_the_cause(sheet, content, options, message):
    with pytest.raises(ValueError, match=message):
        list(sheet(content, **options))


def test_missing_file(tmp_path):
    with pytest.raises(FileNotFoundError, match="no file"):
        read_sheet(tmp_path / "nothing.csv")
