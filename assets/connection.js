// Tells the user when a request fails. Dash shows nothing, which would leave old numbers under a moved slider.
(() => {
  const dash = (window.dash_clientside ??= {});
  const NO_ANSWER = "The server is not answering, so this page may be out of date. Check that it is running, then reload.";
  const FAILED = "The server could not do that, so this page may be out of date. Reload it to try again.";
  const GATEWAY_ERRORS = [502, 503, 504]; // A proxy's answers when the server gives none.
  // upload.js checks the dashboard's own limit before sending, so this refusal is a proxy's.
  const TOO_LARGE = "A proxy in front of the dashboard refused a file of this size. Choose a smaller file, or ask whoever runs the server to raise the proxy's limit.";

  function notify(message) {
    const note = { action: "show", id: "connection", message, color: "red", withBorder: true, autoClose: 10000 };
    const sendNotifications = [{ ...note, closeButtonProps: { "aria-label": "Close" } }];
    dash.set_props("notifications", { sendNotifications });
  }

  // A hook of Dash's renderer: see dashboard/app.py. `error` is the response, if there was one.
  (dash.srgm ??= {}).reportFailure = (callback, { error }) => {
    if (!error || callback.clientside_function) return;
    if (error.status === 401) location.reload(); // Leads to the sign-in page, and back here.
    else if (error.status === 413) notify(TOO_LARGE);
    else if (!error.status || GATEWAY_ERRORS.includes(error.status)) notify(NO_ANSWER);
    else notify(FAILED);
  };
})();
