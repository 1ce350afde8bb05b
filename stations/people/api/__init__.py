"""The REST routes of accounts, members, invitations and the audit log."""
