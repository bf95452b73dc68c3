// Downloads the table beside a button that has `data-csv`. See dashboard/components/tables.py.
(() => {
  const NUMBER = /^[+-]?[\d.,]+(e[+-]?\d+)?%?$/i;
  // A browser gives no sign that a download has read its data, so the data is kept this long.
  const KEEP_DOWNLOAD_MS = 10000;

  // A spreadsheet would run a cell that starts like a formula.
  function cell(value) {
    const text = `${value ?? ""}`;
    const safe = /^(\s*[=+\-@]|[\t\r])/.test(text) && !NUMBER.test(text) ? `'${text}` : text;
    return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  }

  function gridRows(id) {
    const api = window.dash_ag_grid.getApi(id);
    const columns = api.getAllDisplayedColumns().map((column) => column.getColDef());
    const rows = [columns.map((column) => column.headerName ?? column.field)];
    api.forEachNodeAfterFilterAndSort(({ data }) => rows.push(columns.map(({ field }) => data[field])));
    return rows;
  }

  function tableRows(table) {
    return [...table.rows].map((row) => [...row.cells].map((each) => each.textContent));
  }

  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-csv]");
    if (!button) return;
    const { csv: name, grid } = button.dataset;
    const rows = grid ? gridRows(grid) : tableRows(button.parentElement.querySelector("table"));
    const text = rows.map((row) => `${row.map(cell).join(",")}\r\n`).join("");
    const link = document.createElement("a");
    // Excel needs the byte-order mark to read UTF-8.
    link.href = URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" }));
    link.download = `${name.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-")}.csv`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), KEEP_DOWNLOAD_MS);
  });
})();
