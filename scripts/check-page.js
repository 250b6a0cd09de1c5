// Runs inside a page for test-pages.sh, which sets `sites` and reads the verdict.
const all = (selector) => [...document.querySelectorAll(selector)];
const shown = (selector) => all(selector).filter((element) => !element.closest("[hidden]"));
const names = () => shown(".names text");
const MARKUP = "<img src=x></text></" + "script>";

function demand(holds, fault) {
  if (!holds) throw new Error(fault);
}

function checkOverlaps() {
  const boxes = names().map((name) => name.getBBox());
  const isBefore = (one, other) => one.x + one.width <= other.x || one.y + one.height <= other.y;
  boxes.forEach((box, place) => {
    const isClear = boxes.slice(0, place).every((it) => isBefore(box, it) || isBefore(it, box));
    demand(isClear, `name ${place} overlaps another`);
  });
}

function checkMap() {
  // The hazard has a name too.
  const [fewest, most] = sites <= 60 ? [sites, sites + 1] : [5, 16];
  demand(fewest <= names().length && names().length <= most, `${names().length} names show`);
  checkOverlaps();
  const widths = (kind) => shown(`.ground .${kind}`).map((it) => Number(it.getAttribute("stroke-width")));
  demand(Math.min(...widths("new")) > Math.max(0, ...widths("built")), "new links are not the boldest");
  demand(shown(".ground .hazard").length > 0, "no hazard is drawn");
  demand(sites > 60 || shown(".ground .critical").length > 0, "no link is marked as critical");
}

// The hazard is a circle with a radius of 40 km, against which the bar can be measured.
function checkScale() {
  const [bar, circle] = [".scale path", ".ground .hazard path"].map((it) => shown(it)[0].getBoundingClientRect().width);
  const length = Number(shown(".scale tspan")[0].textContent);
  demand(Math.abs((80 * bar) / circle / length - 1) < 0.05, `the scale bar is not ${length} km long`);
}

function checkZoom() {
  const [zoomIn, zoomOut, showAll] = shown(".tools button");
  const [view, ground] = [shown(".view")[0], shown(".ground")[0]];
  const state = () => names().map((it) => it.outerHTML).join();
  const [first, [x, y]] = [state(), places.find((place) => place[2] === MARKUP)];
  const onScreen = () => new DOMPoint(x, y).matrixTransform(ground.getScreenCTM());
  const { x: clientX, y: clientY } = onScreen();
  const pointer = (kind, by = 0) =>
    view.dispatchEvent(new PointerEvent(kind, { clientX: clientX + by, clientY, bubbles: true }));
  checkScale();
  for (let step = 0; step < 4; step++) {
    pointer("dblclick");
    checkOverlaps();
    checkScale();
  }
  demand(Math.abs(onScreen().x - clientX) < 1, "the place that was clicked has moved");
  demand(names().some((it) => it.textContent === MARKUP), "zooming does not show the name there as text");
  pointer("pointerdown");
  pointer("pointermove", 30);
  pointer("pointerup", 30);
  pointer("pointermove", 90);
  demand(Math.abs(onScreen().x - clientX - 30) < 1, "the map does not follow a drag, or only that");
  for (const [button, zoom] of [[zoomIn, 32], [zoomOut, 16], [showAll, 1]]) {
    button.click();
    demand(ground.transform.baseVal.consolidate().matrix.a === zoom, `${button.title} does not work`);
  }
  demand(state() === first, "the first names do not come back");
}

function checkChoosing() {
  const heading = () => shown(".sheet section > h2").map((it) => it.textContent).join();
  const count = all("#plot [data-design]").length;
  demand(heading() === `Design 1 of ${count}`, "the first design does not show alone");
  all("#plot [data-design]")[1].dispatchEvent(new MouseEvent("click"));
  demand(heading() === `Design 2 of ${count}`, "a point does not show its design");
  document.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight" }));
  demand(heading() === `Design 1 of ${count}`, "an arrow key does not move");
  all("#designs tbody tr").at(-1).click();
  demand(heading() === `Design ${count} of ${count}`, "a row does not show its design");
}

try {
  if (document.getElementById("plot")) checkChoosing();
  checkMap();
  checkZoom();
  demand(document.querySelector("h1").textContent === MARKUP, "the title did not stay text");
  demand(all("[src], [href], link").length === 0, "the page loads something");
  document.body.dataset.verdict = "passed";
} catch (error) {
  document.body.dataset.verdict = error.message;
}
