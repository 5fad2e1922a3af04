"""How any notice changes state, and who hears of it."""
