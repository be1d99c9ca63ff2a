"""Invented settlement, benchmark and expenditure workbooks, in CMS's layouts and CMS's zips."""
