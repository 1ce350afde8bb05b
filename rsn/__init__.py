"""The ground floor: settings, the command, accounts, owed work and tables."""
