"""CMS's settlement, benchmark and expenditure workbooks, read by their labels."""
