// Runs inside a page for test-pages.sh, which sets fewestNames and reads the verdict.
const all = (selector) => [...document.querySelectorAll(selector)];
const shown = (selector) => all(selector).filter((element) => !element.closest("[hidden]"));

function demand(holds, fault) {
  if (!holds) throw new Error(fault);
}

function checkNames() {
  const boxes = shown(".names text").map((name) => name.getBBox());
  demand(boxes.length >= fewestNames, `only ${boxes.length} names show`);
  const isBefore = (one, other) => one.x + one.width <= other.x || one.y + one.height <= other.y;
  boxes.forEach((box, place) => {
    const isClear = boxes.slice(0, place).every((it) => isBefore(box, it) || isBefore(it, box));
    demand(isClear, `name ${place} overlaps another`);
  });
  const isHostile = (name) => name.textContent === "<img src=x></text></" + "script>";
  demand(shown(".names text").some(isHostile), "a name did not stay text");
}

function checkChoosing() {
  const heading = () => shown(".design h2").map((it) => it.textContent).join();
  const count = all("#plot [data-design]").length;
  demand(heading() === `Design 1 of ${count}`, "the first design does not show alone");
  all("#plot [data-design]")[2].dispatchEvent(new MouseEvent("click"));
  demand(heading() === `Design 3 of ${count}`, "a point does not show its design");
  document.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight" }));
  demand(heading() === `Design 2 of ${count}`, "an arrow key does not move");
  all("#designs tbody tr")[3].click();
  demand(heading() === `Design 4 of ${count}`, "a row does not show its design");
}

try {
  if (document.title.startsWith("Cost and reliability")) checkChoosing();
  checkNames();
  demand(shown(".map .critical").length > 0, "no link is marked as critical");
  demand(all("[src], [href], link").length === 0, "the page loads something");
  document.body.dataset.verdict = "passed";
} catch (error) {
  document.body.dataset.verdict = error.message;
}
