"""How large a table may be."""

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 50 * MEGABYTE
MAX_UNPACKED_BYTES = 100 * MEGABYTE
# Excel's own limit, and 19 years of ten-minute rainfall.
MAX_ROWS = 1_048_576
MAX_COLUMNS = 500
# Blanks between values count: they cost memory, and nothing in the file.
MAX_WORKBOOK_CELLS = 20_000_000
MAX_LINE_CHARACTERS = 100_000
# Filled rows searched for the header.
MAX_HEADER_ROW = 100
# Longer than any spelling of a name, number or time; it bounds the work of their patterns.
MAX_SPELLING_CHARACTERS = 100
