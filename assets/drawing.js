// Plotly takes tens of milliseconds a chart, and Dash draws a page's charts in one unbroken run.
// Here they take turns: those in sight first, and the others once the user has paused.
(() => {
  const [FRAME_MS, PAUSE_MS] = [16, 200];
  const waiting = new Map();
  let plotly, timer, lastAsked;

  function inSight(chart) {
    const { top, bottom } = chart.getBoundingClientRect();
    return bottom > 0 && top < window.innerHeight;
  }

  function drawNext(draw) {
    const paused = performance.now() - lastAsked >= PAUSE_MS;
    const charts = [...waiting.keys()];
    const chart = charts.find(inSight) ?? (paused ? charts[0] : undefined);
    if (charts.length) timer = setTimeout(drawNext, chart ? FRAME_MS : PAUSE_MS / 4, draw);
    if (!chart) return;
    const { figure, resolve } = waiting.get(chart);
    waiting.delete(chart);
    delete chart.dataset.waiting;
    if (chart.isConnected) drawLegend(chart, figure.layout);
    resolve(chart.isConnected && draw(chart, figure));
  }

  // Dash holds back a chart's next figure until this promise is kept. Keeping it at once, for a
  // chart that is already drawn, lets a dragged slider's newest figure replace the waiting one.
  const inTurn = (draw) => (chart, figure) =>
    new Promise((resolve) => {
      waiting.set(chart, { figure, resolve });
      if (chart.data) resolve();
      chart.dataset.waiting = "";
      lastAsked = performance.now();
      clearTimeout(timer);
      timer = setTimeout(drawNext, 0, draw);
    });

  Object.defineProperty(window, "Plotly", {
    get: () => plotly,
    set: (loaded) => (plotly = { ...loaded, react: inTurn(loaded.react) }),
  });

  // The first pages have no chart, so Plotly loads while the user is still choosing a file.
  window.addEventListener("load", () =>
    setTimeout(() => {
      if (window.Plotly || document.querySelector(".chart")) return;
      const script = document.createElement("script");
      script.src = window._dashPlotlyJSURL;
      // Dash awaits whatever it finds here, instead of loading a second copy.
      plotly = new Promise((resolve) => (script.onload = resolve));
      script.onerror = () => (plotly = undefined);
      document.head.append(script);
    }, 700),
  );
})();
