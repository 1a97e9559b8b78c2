"""How many units and officers each zone needs."""
