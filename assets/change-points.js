// Passes on a chart's `relayoutData` only when a change point's line was dragged. A chart also sets
// it on being drawn, and sending that to the server would cancel an update that is on its way.
window.dash_clientside ??= {};
(window.dash_clientside.srgm ??= {}).onlyDrags = (relayout) =>
  Object.keys(relayout ?? {}).some((key) => key.startsWith("shapes["))
    ? relayout
    : window.dash_clientside.no_update;
