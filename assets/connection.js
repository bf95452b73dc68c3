// Dash says nothing when a request fails, which would leave old numbers under a moved slider.
(() => {
  const send = window.fetch;

  function tell(message) {
    const note = { action: "show", id: "connection", message, color: "red", withBorder: true, autoClose: 10000 };
    const sendNotifications = [{ ...note, closeButtonProps: { "aria-label": "Close" } }];
    window.dash_clientside.set_props("notifications", { sendNotifications });
  }

  window.fetch = async (address, options) => {
    if (!`${address}`.includes("_dash-update-component")) return send(address, options);
    const response = await send(address, options).catch((error) => {
      if (error.name !== "AbortError") tell("The server is not answering, so this page may be out of date. Check that it is running, then reload.");
      throw error;
    });
    if (response.status === 401) location.reload(); // Leads to the sign-in page, and back here.
    else if (response.status === 413) tell("That file is too large to send. Choose one of 50 MB or less.");
    else if (!response.ok) tell("The server could not do that, so this page may be out of date. Reload it to try again.");
    return response;
  };
})();
