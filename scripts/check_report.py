"""Checks a report in headless Chromium, at desktop width, at phone width and in print, and in pandas.

It also uses the page: by pointer, by touch, by keyboard and without scripts.

Usage: check_report.py REPORT_FOLDER [SCREENSHOT_FOLDER]
"""

import os
import shutil
import sys
from pathlib import Path

import pandas
from playwright.sync_api import Browser, Page, sync_playwright

# Name, width in CSS pixels, medium. A4 less its margins is 718 pixels wide.
VIEWS: list[tuple[str, int, str]] = [("desktop", 1280, "screen"), ("phone", 375, "screen"), ("print", 718, "print")]

FIND_LAYOUT_FAULTS: str = """(isWide) => {
  const faults = [];
  if (document.documentElement.scrollWidth > window.innerWidth) faults.push("the page scrolls sideways");
  for (const box of document.querySelectorAll(isWide ? "nav, .scroll" : ".listing .scroll"))
    if (box.scrollWidth > box.clientWidth + 1) faults.push("a table or the contents are wider than the page");
  for (const figure of document.querySelectorAll("figure.picture")) {
    const svg = [...figure.querySelectorAll("svg")].find(one => one.getBoundingClientRect().width > 0);
    const frame = svg.getBoundingClientRect();
    if (frame.right > window.innerWidth) faults.push(`${figure.id} scrolls sideways`);
    const labels = [...svg.querySelectorAll("text")].map(text => [text.textContent.trim(), text.getBoundingClientRect()]);
    labels.forEach(([name, a], index) => {
      if (a.left < frame.left - 1 || a.right > frame.right + 1 || a.top < frame.top - 1 || a.bottom > frame.bottom + 1)
        faults.push(`${figure.id}: "${name}" is clipped`);
      for (const [other, b] of labels.slice(0, index))
        if (Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1)
          faults.push(`${figure.id}: "${name}" overlaps "${other}"`);
    });
    if (figure.querySelector("figcaption").textContent.length < 70) faults.push(`${figure.id} has no caption`);
    if (!figure.querySelector("a[href$='.csv']")) faults.push(`${figure.id} has no link to its data`);
  }
  const paragraphs = [...document.querySelectorAll("p, figcaption")].map(text => text.textContent.trim());
  paragraphs.forEach((text, index) => { if (paragraphs.indexOf(text) < index) faults.push(`said twice: ${text}`); });
  if (!document.querySelector("figure.picture") || !document.querySelector("nav a")) faults.push("no figures or no contents");
  return faults;
}"""


def broken_links(page: Page, folder: Path) -> list[str]:
    targets: list[str] = page.eval_on_selector_all("a", "links => links.map(link => link.getAttribute('href'))")
    return [
        f"broken link: {target}"
        for target in targets
        if not (page.locator(target).count() == 1 if target.startswith("#") else (folder / target).is_file())
    ]


def exploring_faults(browser: Browser, address: str, folder: Path) -> list[str]:
    """Compares what the page shows on hovering, choosing, sorting and filtering with the report's own tables."""
    failures, stocks = (pandas.read_parquet(folder / "tables" / f"{name}.parquet") for name in ("failures", "stocks"))
    days = failures.groupby(failures["date"].astype(str))["ticker"].apply(set)
    page: Page = browser.new_page(viewport={"width": 1280, "height": 900}, has_touch=True)
    errors: list[str] = []
    page.on("pageerror", lambda error: errors.append(f"script: {error}"))
    page.goto(address)
    checks: dict[str, bool] = {}

    def column(section: str, place: int) -> list[str]:
        return page.locator(f"#{section} tbody td:nth-child({place})").all_text_contents()

    def lists(day: str) -> bool:
        shown: list[str] = column("day", 1)
        is_cut: bool = shown[-1].startswith("and ")
        return set(shown[:-1]) < days[day] if is_cut else set(shown) == days[day]

    timeline = page.locator("#figure-timeline .plot")
    timeline.focus()
    page.keyboard.press("Home")
    page.keyboard.press("ArrowRight")
    checks["the keys choose a day"] = lists(days.index[1]) and days.index[1] in page.inner_text("#tip")
    page.select_option("#day select", days.index[-1])
    checks["the menu chooses a day"] = lists(days.index[-1])
    timeline.tap()
    tapped: str = page.inner_text("#tip")[:10]
    checks["a tap chooses a day"] = tapped != days.index[-1] and lists(tapped)

    point = page.locator("#figure-fig1-market-sizes circle").first
    point.hover(force=True)
    drawn = pandas.read_csv(folder / "figures" / "fig1-market-sizes.csv")
    checks["hovering gives a point's value"] = abs(float(page.inner_text("#tip").split()[-1]) / drawn["y"][0] - 1) < 0.01
    checks["the contents stay in view"] = page.locator("nav").bounding_box()["y"] == 0

    page.click("#stocks summary")
    page.locator("#stocks th button", has_text="Failures").focus()
    for rising in (False, True):
        page.keyboard.press("Enter")
        counts: list[int] = [int(cell) for cell in column("stocks", 4)]
        checks[f"stocks sort, rising: {rising}"] = counts == sorted(stocks["failures"], reverse=not rising)[: len(counts)]
    ticker: str = stocks["ticker"].min()
    page.fill("#stocks input", ticker)
    checks["stocks filter"] = ticker in column("stocks", 1) and len(column("stocks", 1)) < len(stocks)
    checks["names stay text"] = page.locator("b, img").count() == 0

    plain: Page = browser.new_context(java_script_enabled=False).new_page()
    plain.goto(address)
    plain.click("#stocks summary")
    checks["it reads without scripts"] = plain.locator("#stocks td").first.is_visible() and plain.locator("svg").first.is_visible()
    return errors + [f"not so: {name}" for name, holds in checks.items() if not holds]


def browser_faults(folder: Path, screenshots: Path | None) -> list[str]:
    address: str = (folder / "index.html").resolve().as_uri()
    faults: list[str] = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=os.environ.get("CHROMIUM") or shutil.which("chromium"))
        for name, width, medium in VIEWS:
            page: Page = browser.new_page(viewport={"width": width, "height": 900})
            page.on("request", lambda request: faults.append(f"request to {request.url}") if request.url != address else None)
            page.on("console", lambda message: faults.append(f"console: {message.text}"))
            page.emulate_media(media="print" if medium == "print" else "screen")
            page.goto(address)
            if screenshots and medium == "print":
                page.pdf(path=screenshots / "print.pdf", format="A4", margin=dict.fromkeys(("top", "bottom", "left", "right"), "1cm"))
            elif screenshots:
                page.screenshot(path=screenshots / f"{name}.png", full_page=True)
            page.eval_on_selector_all("details", "all => all.forEach(details => details.open = true)")
            faults += [f"{name}: {fault}" for fault in page.evaluate(FIND_LAYOUT_FAULTS, name != "phone")]
            if name == "desktop":
                faults += broken_links(page, folder)
        if (folder / "tables" / "stocks.csv").is_file():
            faults += exploring_faults(browser, address, folder)
        browser.close()
    return faults


def pandas_faults(folder: Path) -> list[str]:
    faults: list[str] = [] if "market" in pandas.read_json(folder / "results.json") else ["results.json has no market"]
    for table in sorted((folder / "tables").glob("*.csv")):
        text, binary = pandas.read_csv(table), pandas.read_parquet(table.with_suffix(".parquet"))
        if text.shape != binary.shape or list(text) != list(binary):
            faults.append(f"{table.name} and its Parquet copy differ")
    return faults


def main() -> int:
    folder = Path(sys.argv[1])
    faults: list[str] = browser_faults(folder, Path(sys.argv[2]) if len(sys.argv) > 2 else None) + pandas_faults(folder)
    print("\n".join(faults) or f"{folder}: no faults")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
