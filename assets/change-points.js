// A chart also reports being drawn. Sent on, that would cancel an update that is on its way.
window.dash_clientside ??= {};
(window.dash_clientside.srgm ??= {}).onlyDrags = (relayout) =>
  Object.keys(relayout ?? {}).some((key) => key.startsWith("shapes["))
    ? relayout
    : window.dash_clientside.no_update;
