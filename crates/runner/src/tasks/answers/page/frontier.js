// Shows the design that the reader chooses, on the sheet and in the detail.
const plot = document.getElementById("plot");
const [points, rows, sections] = ["#plot [data-design]", "#designs tbody tr", "section[data-design]"].map(
  (selector) => [...document.querySelectorAll(selector)],
);
let chosen = 0;

function choose(number) {
  chosen = Math.max(0, Math.min(number, points.length - 1));
  sections.forEach((section) => (section.hidden = Number(section.dataset.design) !== chosen));
  for (const marks of [points, rows]) marks.forEach((mark, place) => mark.classList.toggle("chosen", place === chosen));
}

points.forEach((point, place) => point.addEventListener("click", () => choose(place)));
rows.forEach((row, place) =>
  row.addEventListener("click", () => {
    choose(place);
    plot.scrollIntoView();
  }),
);
// Designs with less downtime are to the left.
document.addEventListener("keydown", (event) => {
  const step = { ArrowLeft: 1, ArrowRight: -1 }[event.key];
  if (step && !event.altKey) choose(chosen + step);
});
choose(0);
