from collections import Counter
from html.parser import HTMLParser
from pathlib import Path


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.values, self.text = Counter(), {"id": [], "href": [], "src": []}, ""
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags[tag] += 1
        for name, value in attributes:
            self.values.setdefault(name, []).append(value)

    def handle_data(self, data):
        self.text += data

    def check_that_it_stands_alone(self):
        assert not {"script", "link", "iframe", "object"} & set(self.tags)
        assert not [name for name in self.values if name.startswith("on")]
        assert all(source.startswith("data:image/") for source in self.values["src"])
        assert set(self.values["href"]) <= {f"#{id}" for id in self.values["id"]}
        assert len(set(self.values["id"])) == len(self.values["id"])
        assert "url(" not in self.text
