"""One module or folder for each kind of CMS's files."""
