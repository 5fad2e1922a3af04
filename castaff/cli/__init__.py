"""The castaff command. The file commands import no Django, so that they start at once."""
