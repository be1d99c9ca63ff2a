"""CMS's Performance Year Financial and Quality Results."""
