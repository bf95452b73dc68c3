// Each action does what a user would, and resolves to the milliseconds until its result is drawn.
const nextFrame = () => new Promise(requestAnimationFrame);

async function until(found) {
  while (!found()) await nextFrame();
  return found();
}

async function follow(link) {
  const firstChart = () => document.querySelector("#page .chart");
  const last = firstChart();
  link.click();
  await until(() => firstChart() !== last && firstChart()?.querySelector(".main-svg .trace"));
}

async function openPage(page) {
  const started = performance.now();
  await follow(document.getElementById(`nav-${page}`));
  return performance.now() - started;
}

async function fileToVerdict(text) {
  const input = await until(() => document.querySelector("input[type=file]"));
  const dropped = new DataTransfer();
  dropped.items.add(new File([text], "defects.csv", { type: "text/csv" }));
  const started = performance.now();
  input.files = dropped.files;
  input.dispatchEvent(new Event("change", { bubbles: true }));
  await follow(await until(() => document.querySelector('#setup-save, #page a[href$="/readiness"]')));
  return performance.now() - started;
}

async function moveSlider(slider, chart) {
  const plot = await until(() => document.querySelector(`#${chart} .js-plotly-plot`));
  const thumb = await until(() => document.querySelector(`#${slider} [role=slider]`));
  const [now, low, high] = ["now", "min", "max"].map((end) => +thumb.getAttribute(`aria-value${end}`));
  thumb.dataset.key ??= now - low > high - now ? "ArrowLeft" : "ArrowRight";
  const redrawn = new Promise((resolve) => plot.once("plotly_afterplot", resolve));
  const started = performance.now();
  thumb.dispatchEvent(new KeyboardEvent("keydown", { key: thumb.dataset.key, bubbles: true }));
  await redrawn;
  return performance.now() - started;
}
