"""Read exported HTML, CSV and workbooks back with general tools, and IDs that tend to get hurt."""

import csv
import io
from html.parser import HTMLParser

import openpyxl

AWKWARD_IDS = [
    *("0363147001", "891e3", "NA", "=1+1", "<b>x</b>", "+49", "-3", "@home", "'quoted", "'=1"),
    *("a,b;c", 'say "no"', "Müller 试", "#N/A", "TRUE", "1-2", "</style>", "a&amp;b", "_x0041_"),
]


class Document(HTMLParser):
    """The names of all elements, all text, and each table as rows of cell texts."""

    def __init__(self, data):
        super().__init__()
        self.tags, self.tables, self.text, self._in_cell = set(), [], "", False
        self.feed(data.decode())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        if tag == "table":
            self.tables.append([])
        elif tag == "tr":
            self.tables[-1].append([])
        elif tag in ("td", "th"):
            self.tables[-1][-1].append("")
            self._in_cell = True

    def handle_endtag(self, tag):
        self._in_cell &= tag not in ("td", "th")

    def handle_data(self, data):
        self.text += data
        if self._in_cell:
            self.tables[-1][-1][-1] += data

    def rows_under(self, stamp):
        """The rows of the table whose stamp starts so, each by column label."""
        [(_, header, *rows)] = [table for table in self.tables if table[0][0].startswith(stamp)]
        return [dict(zip(header, row, strict=True)) for row in rows]


def csv_rows(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))


def workbook(data):
    return openpyxl.load_workbook(io.BytesIO(data))
