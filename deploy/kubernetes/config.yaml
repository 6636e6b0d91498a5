# Every key is optional: see "Config" in docs/reference/commands.md.
currency: USD
