"""What harvesting and publishing share: addresses, logins, and requests that are repeated."""
