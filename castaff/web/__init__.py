"""Pages, forms and the admin console. No rule lives here."""
