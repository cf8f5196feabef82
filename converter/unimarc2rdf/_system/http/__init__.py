"""HTTP code that harvesting and publishing share: URL checks, logins and retried requests."""
