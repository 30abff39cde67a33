"""One object describes what the user is looking at. The browser holds it; pages, links and reports are made from it."""
