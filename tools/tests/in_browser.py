"""Opens the pages of compare, report and study in Chromium, in a wide and a narrow window.

It needs `tiergraph` and `chromium` on the path, and the package playwright.
"""

import json
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from playwright.sync_api import sync_playwright

NAME = "<img src=x onerror=alert(1)>&amp;"
QUIET = ["--disable-background-networking", "--disable-component-update"]
COMMANDS = {
    "compare": ["compare", f"{NAME}.txt", "--tiers", f"dram,{NAME}", "-o", "a.json"],
    "report": ["report", "a.json", "a.json"],
    "tiers": ["study", "tiers", "--size", "4M", "--tiers", "dram"],
    "scaling": ["study", "scaling", "kron:8", "-t", "2"],
}

# Labels that leave their plot, lie on each other, or are too small to read.
BAD_LABELS = """() => [...document.querySelectorAll('svg')].flatMap(svg => {
    const frame = svg.getBoundingClientRect();
    const labels = [...svg.querySelectorAll('text')].filter(it => it.textContent.trim())
        .map(it => [it, it.getBoundingClientRect()]);
    const meet = (a, b) =>
        a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 3 && b.top < a.bottom - 3;
    return labels.filter(([label, box]) =>
        box.left < frame.left - 1 || box.right > frame.right + 1 || box.bottom > frame.bottom + 1
        || label.getAttribute('font-size') * frame.width / svg.viewBox.baseVal.width < 9
        || labels.some(([other, its]) => other !== label && meet(box, its))
    ).map(([label]) => label.textContent.trim());
})"""


class Pages(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        (cls.folder / f"{NAME}.txt").write_text("a b\nb c\nc a\nc d\n")
        (cls.folder / NAME).mkdir()
        for name, words in COMMANDS.items():
            command = ["tiergraph", *words, "--report", f"{name}.html"]
            subprocess.run(command, cwd=cls.folder, check=True, capture_output=True)
        chromium = cls.enterClassContext(sync_playwright()).chromium
        cls.browser = chromium.launch(
            executable_path=shutil.which("chromium"), args=QUIET
        )

    def open(self, name, width):
        size = {"width": width, "height": 800}
        page = self.browser.new_page(viewport=size, offline=True)
        self.addCleanup(page.close)
        events = []
        for kind in ["request", "console", "dialog", "pageerror"]:
            page.on(kind, lambda _, kind=kind: events.append(kind))
        page.goto((self.folder / f"{name}.html").as_uri())
        self.assertEqual(events, ["request"], "the page alone is loaded")
        return page

    def test_each_page_fits_its_window(self):
        for name in COMMANDS:
            for width in [1280, 360]:
                with self.subTest(name=name, width=width):
                    page = self.open(name, width)
                    whole = page.evaluate("document.documentElement.scrollWidth")
                    self.assertLessEqual(whole, width)
                    self.assertGreater(page.locator("svg polygon").count(), 3)
                    self.assertEqual(page.evaluate(BAD_LABELS), [])

    def test_the_page_shows_what_was_saved_and_names_stay_text(self):
        page = self.open("compare", 1280)
        saved = json.loads((self.folder / "a.json").read_text())
        finding = page.locator(".finding").first.inner_text()
        self.assertEqual(finding, saved["findings"][0]["text"])
        self.assertEqual(page.locator("pre.command").inner_text(), saved["command"])
        self.assertIn(saved["machine"]["kernel"], page.inner_text("pre.machine"))
        tiers = page.locator("tbody td:nth-child(2)").all_inner_texts()
        self.assertEqual(tiers, [run["tier"] for run in saved["runs"]])
        self.assertIn(NAME, tiers)
        self.assertIn("&amp;", page.locator("svg").first.text_content())
        self.assertEqual(page.locator("img, script").count(), 0)


if __name__ == "__main__":
    unittest.main()
