# Every key is optional: see "Config" in docs/commands.md.
currency: USD
