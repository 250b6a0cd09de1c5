// Without scripts, the page shows all the designs one after the other.
const plot = document.getElementById("plot");
const [points, rows, designs] = ["#plot [data-design]", "#designs tbody tr", ".design"].map(
  (selector) => [...document.querySelectorAll(selector)],
);
let chosen = 0;

function choose(number) {
  chosen = Math.max(0, Math.min(number, designs.length - 1));
  designs.forEach((design, place) => {
    design.hidden = place !== chosen;
    points[place].classList.toggle("chosen", place === chosen);
    rows[place].classList.toggle("chosen", place === chosen);
  });
}

points.forEach((point, place) => point.addEventListener("click", () => choose(place)));
rows.forEach((row, place) =>
  row.addEventListener("click", () => {
    choose(place);
    plot.scrollIntoView();
  }),
);
// More reliable designs are to the left.
document.addEventListener("keydown", (event) => {
  const step = { ArrowLeft: 1, ArrowRight: -1 }[event.key];
  if (step && !event.altKey) choose(chosen + step);
});
choose(0);
