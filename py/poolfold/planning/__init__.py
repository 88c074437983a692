"""Compare whole testing plans, retests included, and recommend one."""
