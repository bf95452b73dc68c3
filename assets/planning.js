// Release planning's sliders. They read curves that the server has sent, so a move needs no request.
// See dashboard/analysis/planning/slider_stops.py and dashboard/pages/planning/.
(() => {
  const NAMES = ["release", "pace", "fixing", "limit", "confidence"];
  const CURVE_NAMES = ["pace", "fixing", "limit"];
  // A slider that has not moved for this long has come to rest.
  const REST_MS = 250;
  const dash = (window.dash_clientside ??= {});
  let restTimer, targetTimer;

  const named = (values) => Object.fromEntries(NAMES.map((name, at) => [name, values[at]]));
  const causes = () => dash.callback_context.triggered.map((cause) => cause.prop_id);
  const withItem = (list, at, changes) => list.with(at, { ...list.at(at), ...changes });

  function nearest(values, wanted) {
    const gaps = values.map((value) => Math.abs(value - wanted));
    return gaps.indexOf(Math.min(...gaps));
  }

  // The same rule as `chance` in dashboard/wording.py.
  function chanceWords(chance) {
    if (chance > 0.99) return "over 99%";
    return chance < 0.01 ? "under 1%" : `${Math.floor(100 * chance + 1e-9)}%`;
  }

  // The figure is that of `chance_by_date` in dashboard/figures/planning.py.
  function chanceFigure(figure, places, chances, date, confidence, needed) {
    let data = withItem(figure.data, 0, { x: places, y: chances });
    data = withItem(data, -1, { x: [places[date]], y: [chances[date]] });
    const { shapes, xaxis } = figure.layout;
    const label = { ...shapes[0].label, text: `${needed} needed` };
    const layout = {
      ...figure.layout,
      xaxis: { ...xaxis, range: [places[0], places.at(-1)] },
      shapes: withItem(shapes, 0, { y0: confidence, y1: confidence, label }),
    };
    return { data, layout };
  }

  // Returns a value for each of `_SHOWN` in what_if.py.
  function shown(values, sent, figure) {
    const stop = (name) => nearest(sent.stops[name], values[name]);
    const reading = (name) => sent.readings[name][stop(name)];
    const readings = NAMES.map(reading);
    const curve = sent.curves.find((each) => CURVE_NAMES.every((n) => each[n] === values[n]));
    // A second slider has moved before the server has answered for the first.
    const isKnown = Math.abs(sent.stops.release[stop("release")] / values.release - 1) < 1e-6;
    if (!curve || !isKnown) return [dash.no_update, "…", "", "what-if-result", ...readings];
    const [date, confidence] = [stop("release"), values.confidence / 100];
    const chance = curve.chances[date];
    const outcome = sent.outcomes[chance >= confidence ? "met" : "missed"];
    const drawn = chanceFigure(figure, sent.places, curve.chances, date, confidence, reading("confidence"));
    return [drawn, chanceWords(chance), outcome.words, outcome.className, ...readings];
  }

  // Handing a figure to Dash takes as long as drawing it. So a slider gives it straight to Plotly,
  // and Dash gets the same figure once the slider is at rest.
  function drawAtOnce(id, { data, layout }) {
    const plot = document.querySelector(`#${id} .js-plotly-plot`);
    if (plot?.layout) window.Plotly.react(plot, data, { ...structuredClone(layout), autosize: true });
  }

  function reportWhenAtRest(values) {
    clearTimeout(restTimer);
    const card = document.getElementById("planning-result");
    card.ariaBusy = "true"; // A screen reader then announces only where the slider stops.
    restTimer = setTimeout(() => {
      card.ariaBusy = "false";
      if (card.isConnected) dash.set_props("planning-what-if", { data: values });
    }, REST_MS);
  }

  Object.assign((dash.srgm ??= {}), {
    // One callback does all that follows a move, because each further one delays the drawing.
    showSliders(...given) {
      const values = named(given);
      const [figure, ...words] = shown(values, ...given.slice(NAMES.length));
      if (figure !== dash.no_update) drawAtOnce("planning-chance", figure);
      const moved = NAMES.filter((name) => causes().includes(`planning-${name}.value`));
      moved.forEach((name) => dash.srgmQuery[name](values[name]));
      reportWhenAtRest(values);
      const readings = words.splice(-NAMES.length);
      return [...words, ...NAMES.map((name, at) => (moved.includes(name) ? readings[at] : dash.no_update))];
    },

    showCurves: (sent, figure, ...values) => shown(named(values), sent, figure),

    // A button's id holds the values that it gives the sliders.
    tryWhatIf() {
      const { triggered, triggered_id: id } = dash.callback_context;
      if (triggered.length !== 1 || !triggered[0].value) throw dash.PreventUpdate;
      document.getElementById("planning-result").scrollIntoView({ block: "nearest" });
      const values = new URLSearchParams(id.values);
      return NAMES.map((name) => Number(values.get(name)));
    },

    showTarget(slider, click, _reset, sent, chosen) {
      const [cause] = causes();
      if (cause === "control-target.value") chosen = slider;
      if (cause === "control-chart.clickData") chosen = click.points[0].x;
      if (cause === "control-follow.n_clicks") chosen = null;
      const defects = sent.targets.map((target) => target.defects);
      // The implied target has a fraction, and stands in for the whole number below it.
      const same = defects.findIndex((each) => Math.floor(each) === Math.floor(chosen ?? -1));
      const row = same < 0 ? nearest(defects, chosen ?? sent.opening) : same;
      const [target, x, y] = [sent.targets[row], defects[row], sent.targets[row].height];
      const picked = { x: [defects[0], x, x], y: [y, y, 0], text: [target.label, "", ""] };
      const data = withItem(sent.figure.data, -1, picked);
      const [figure, isDragged] = [{ ...sent.figure, data }, cause === "control-target.value"];
      clearTimeout(targetTimer);
      if (isDragged) {
        const chart = document.getElementById("control-chart");
        drawAtOnce(chart.id, figure);
        targetTimer = setTimeout(() => chart.isConnected && dash.set_props(chart.id, { figure }), REST_MS);
      }
      return [
        x === slider ? dash.no_update : x,
        chosen == null ? null : Math.floor(x),
        isDragged ? dash.no_update : figure,
        target.answer,
        target.detail,
        target.reading,
      ];
    },
  });
})();
