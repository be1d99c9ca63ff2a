"""Limits on input, well above real use, so that a damaged or hostile file is refused in bounded memory."""

MIB = 1 << 20

# Zips. The count and the ratio cover a file on disk with everything nested in it.
ZIP_DEPTH = 5
ZIP_MEMBERS = 50_000
ZIP_DIRECTORY_BYTES = 16 * MIB
# Blank-padded claim files shrink up to about 100 times; a run of one byte, about 1,000 times.
ZIP_RATIO = 500
# Below this size any ratio is harmless.
ZIP_RATIO_FROM_BYTES = 32 * MIB

# Every table. A line is measured in characters.
LINE_LENGTH = MIB
COLUMNS = 2_000
# The header is looked for among this many filled rows.
HEADER_ROWS = 50
# A spreadsheet can save its whole million rows, empty.
EMPTY_ROWS = 2_000_000

# A table read whole, and any workbook once expanded. CSV and Parquet read in batches have no limit on size.
TABLE_BYTES = 512 * MIB
TABLE_ROWS = 2_000_000
TABLE_CELLS = 50_000_000
# What is parsed in one piece: a sheet's row, or another part of a workbook. Its shared text may be larger.
WORKBOOK_PIECE_BYTES = 16 * MIB
WORKBOOK_TEXT_BYTES = 64 * MIB
