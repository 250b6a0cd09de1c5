"""Any hashable node as the text that netrel knows it by, and back."""

import re
import unicodedata
from collections.abc import Hashable

# netrel would read these as other names: 1.0 as 1, and '=a as a spreadsheet's =a.
ALTERED = re.compile(r"[-+]?\d+[.,]0*|'.*|")


class Names:
    def __init__(self) -> None:
        self._names: dict[Hashable, str] = {}
        self._nodes: dict[str, Hashable] = {}

    def add(self, node: Hashable) -> str:
        """The node's own text, with a number if that is taken or would not survive reading."""
        if node not in self._names:
            text = str(node).removesuffix(".0") if isinstance(node, float) else str(node)
            text = "".join(letter if letter.isprintable() else " " for letter in text)
            name = unicodedata.normalize("NFC", " ".join(text.split()))
            while name in self._nodes or ALTERED.fullmatch(name):
                name = f"[{len(self._names)}] {name}".rstrip()
            self._names[node], self._nodes[name] = name, node
        return self._names[node]

    def remember(self, text: str, node: Hashable) -> None:
        """Should `text` turn out to be a name, it stands for `node`."""
        self._nodes.setdefault(text, node)

    def name(self, node: Hashable) -> str:
        """An unknown node is left for netrel to find, or to refuse."""
        return self._names.get(node, str(node)) if isinstance(node, Hashable) else str(node)

    def node(self, name: str) -> Hashable:
        return self._nodes.get(name, name)
