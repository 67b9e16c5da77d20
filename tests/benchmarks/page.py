"""From a change to its answer on the screen, in Chromium: python -m tests.benchmarks.page"""

import time
from statistics import median

import sizing
from tests.browser import chromium, served, settled

CHANGES = 30
TARGETS = {"verdict": ("answer and range", 200), "front": ("charts", 1000)}  # ms
# The browser's own clock, from the input event to the frame after each part is filled.
TIMED_CHANGE = """async ([flow, parts]) => {
  const input = document.getElementById("gas.flow"), start = performance.now();
  const painted = (id) => new Promise((done) => new MutationObserver((_, watcher) => {
    watcher.disconnect();
    requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)));
  }).observe(document.getElementById(id), {
    childList: true, characterData: true, attributes: true, subtree: true,
  }));
  const times = Promise.all(parts.map(painted));
  input.value = flow;
  input.dispatchEvent(new Event("input", { bubbles: true }));
  return times;
}"""


def measure(browser, file):
    times, alone, scenario = [], [], sizing.load(file)
    with served(file, "--no-browser") as process:
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.goto(process.address)
        for change in range(CHANGES):
            settled(page)
            flow = scenario.gas.flow.scaled_text(0.7 + 0.0095 * change)
            times.append(page.evaluate(TIMED_CHANGE, [flow, list(TARGETS)]))
            start = time.perf_counter()
            text = sizing.size(scenario.with_overrides({"gas.flow": flow})).to_text()
            alone.append((time.perf_counter() - start) * 1000)
            assert page.locator("#bank").inner_text() == text.splitlines()[0]
    for (name, target), own in zip(TARGETS.values(), zip(*times, strict=True), strict=True):
        figures = f"{median(own):5.0f} ms {max(own):5.0f} ms {target:5} ms"
        print(f"{name:<18}{figures} {median(own) / median(alone):8.1f}x")
    print(f"{'summary, no page':<18}{median(alone):5.0f} ms")


def measure_after_abandoned_fronts(browser):
    """The time to a quick answer, just after four slow fronts were asked for and superseded."""
    with served("example:dryer-bank", "--no-browser") as process:
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.goto(process.address)
        page.get_by_text("More limits").click()
        settled(page)
        most = page.get_by_label("Count, at most")
        for count in range(9997, 10_001):
            with page.expect_request("**/later/front"):
                most.fill(str(count))
        most.fill("")
        (taken,) = page.evaluate(TIMED_CHANGE, ["90000 m3/h", ["verdict"]])
    print(f"{'after four fronts':<18}{taken:5.0f} ms")


if __name__ == "__main__":
    print(f"{'the dryer':<18}{'median':>8} {'worst':>8} {'target':>8} {'summary':>9}")
    with chromium() as running:
        measure(running, "example:dryer-bank")
        measure_after_abandoned_fronts(running)
