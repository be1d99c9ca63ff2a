"""Our figures beside CMS's."""
