"""Default or redenomination: what the gap between a name's 2003 and 2014 contracts says."""
