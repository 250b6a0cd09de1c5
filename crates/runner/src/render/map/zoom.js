// Zooms each map of a page. `places` has the nodes' positions and names, those that matter most first.
const DEEPEST_ZOOM = 256;
const STEP = 2;
const LINE_HEIGHT = 1.25;
const NODE_ROOM = 7;
const CELL = 4;
const MOST_TRIED = 2000;
const ruler = document.createElement("canvas").getContext("2d");

function makeZoomable(figure) {
  const [view, ground, names, scale] = [".view", ".ground", ".names", ".scale"].map((it) => figure.querySelector(it));
  const size = [view.width.baseVal.value, view.height.baseVal.value];
  const [firstNames, fontSize] = [[...names.children], Number(names.getAttribute("font-size"))];
  const pens = [...ground.querySelectorAll("[stroke-width]")].map((group) => ({
    group,
    width: Number(group.getAttribute("stroke-width")),
    dashes: group.getAttribute("stroke-dasharray")?.split(" "),
    // The marks of a crowded map start thin, and grow back as they get room.
    growth: 1 / Number(group.dataset.boldness ?? 1),
  }));
  let [zoom, shift] = [1, [0, 0]];

  function draw() {
    shift = shift.map((it, axis) => Math.min(0, Math.max(it, size[axis] * (1 - zoom))));
    ground.setAttribute("transform", `translate(${shift}) scale(${zoom})`);
    for (const { group, width, dashes, growth } of pens) {
      const factor = Math.min(growth, Math.sqrt(zoom)) / zoom;
      group.setAttribute("stroke-width", width * factor);
      if (dashes) group.setAttribute("stroke-dasharray", dashes.map((it) => it * factor));
    }
    names.replaceChildren(...(zoom === 1 ? firstNames : namesInView()));
    if (scale) drawScale();
    figure.classList.toggle("zoomed", zoom > 1);
  }

  function namesInView() {
    const moved = places.map(([x, y, name]) => [x * zoom + shift[0], y * zoom + shift[1], name]);
    const inView = moved.filter((place) => size.every((side, axis) => place[axis] >= 0 && place[axis] <= side));
    const isCrowded = inView.length > Number(names.dataset.mostForAll);
    const most = isCrowded ? Number(names.dataset.few) : Infinity;
    const [boxes, texts, high] = [[], [], LINE_HEIGHT * fontSize];
    const cell = (x, y) => Math.floor(x / CELL) + size[0] * Math.floor(y / CELL);
    const withNodes = new Set(inView.map(([x, y]) => cell(x, y)));
    const coversNoNode = ([left, top, right, bottom]) => {
      for (let x = left; x <= right; x += CELL) {
        for (let y = top; y <= bottom; y += CELL) if (withNodes.has(cell(x, y))) return false;
      }
      return true;
    };
    const isFree = (box) =>
      size.every((side, axis) => box[axis] >= 0 && box[axis + 2] <= side) &&
      boxes.every((it) => [0, 1].some((axis) => it[axis + 2] < box[axis] || box[axis + 2] < it[axis]));
    ruler.font = `${fontSize}px ${view.ownerSVGElement.getAttribute("font-family")}`;
    for (const [x, y, name] of inView.slice(0, MOST_TRIED)) {
      if (texts.length >= most) break;
      const wide = ruler.measureText(name).width + 2;
      const corners = [
        [x - wide / 2, y - NODE_ROOM - high],
        [x + NODE_ROOM, y - high / 2],
        [x - NODE_ROOM - wide, y - high / 2],
        [x - wide / 2, y + NODE_ROOM],
      ];
      const free = corners.map(([left, top]) => [left, top, left + wide, top + high]).filter(isFree);
      // In a crowd, a name that covers nodes could be any one's.
      const box = free.find(coversNoNode) ?? (isCrowded ? null : free[0]);
      if (!box) continue;
      const text = document.createElementNS(view.namespaceURI, "text");
      text.setAttribute("x", box[0] + 1);
      text.setAttribute("y", box[1] + 0.95 * fontSize);
      text.textContent = name;
      boxes.push(box);
      texts.push(text);
    }
    return texts;
  }

  function drawScale() {
    const perPixel = scale.dataset.perPixel / zoom;
    const longest = scale.dataset.longest * perPixel;
    const lengths = [5, 2, 1].map((multiple) => Number(`${multiple}e${Math.floor(Math.log10(longest))}`));
    const length = lengths.find((it) => it <= longest) ?? lengths[2];
    scale.querySelector("path").setAttribute("d", `M0 0v5h${length / perPixel}v-5`);
    scale.querySelector("tspan").textContent = length;
  }

  function zoomBy(factor, about = size.map((side) => side / 2)) {
    const next = Math.max(1, Math.min(zoom * factor, DEEPEST_ZOOM));
    shift = shift.map((it, axis) => about[axis] - ((about[axis] - it) * next) / zoom);
    zoom = next;
    draw();
  }

  function pointOf(event) {
    const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(names.getScreenCTM().inverse());
    return [point.x, point.y];
  }

  const tools = figure.querySelector(".tools");
  tools.hidden = false;
  [STEP, 1 / STEP, 0].forEach((factor, place) => tools.children[place].addEventListener("click", () => zoomBy(factor)));
  view.addEventListener("dblclick", (event) => zoomBy(STEP, pointOf(event)));
  // The wheel alone scrolls the page. A pinch on a touchpad comes as the wheel with Ctrl.
  const turn = (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoomBy(STEP ** Math.max(-1, Math.min(-event.deltaY / 100, 1)), pointOf(event));
  };
  view.addEventListener("wheel", turn, { passive: false });
  let held = null;
  view.addEventListener("pointerdown", (event) => (held = pointOf(event).map((it, axis) => it - shift[axis])));
  for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => (held = null));
  addEventListener("pointermove", (event) => {
    if (!held || zoom === 1) return;
    shift = pointOf(event).map((it, axis) => it - held[axis]);
    draw();
  });
}

document.querySelectorAll("figure.map").forEach(makeZoomable);
