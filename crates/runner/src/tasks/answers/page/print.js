// Paper cannot unfold a table.
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((it) => (it.open = true)));
