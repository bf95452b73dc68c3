// Plotly's own legend wraps into columns that crowd out a narrow chart, and costs a second drawing.
function drawLegend(plot, layout) {
  const entries = (layout?.meta?.legend ?? []).map(({ name, mark, colour }) => {
    const [entry, swatch] = ["span", "i"].map((tag) => document.createElement(tag));
    swatch.dataset.mark = mark;
    swatch.style.color = colour;
    entry.append(swatch, name);
    return entry;
  });
  plot.closest(".chart").querySelector(".legend").replaceChildren(...entries);
}
