"""Files for people and other programs: tables, the pipetting sheet and the report."""
