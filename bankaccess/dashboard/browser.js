// What Streamlit cannot do from Python.

// Streamlit adds a history entry whenever the server rewrites the address. Back would then land on
// an address that is rewritten again, and never leave the page.
function keepOneHistoryEntryPerPage() {
  const pushState = history.pushState.bind(history);
  history.pushState = (state, title, url) =>
    new URL(url, location.href).pathname === location.pathname
      ? history.replaceState(state, title, url)
      : pushState(state, title, url);
}

// The nearest view state above the canvas, or undefined if the canvas is not below this fiber.
function viewAbove(canvas, first, inherited) {
  for (let fiber = first; fiber; fiber = fiber.sibling) {
    const view = fiber.memoizedProps?.viewState ?? inherited;
    const found = fiber.stateNode === canvas ? view : viewAbove(canvas, fiber.child, view);
    if (found) return found;
  }
}

// Pan and zoom never reach the server, so they are read from the map's React properties. The
// canvas's own fiber can be one render behind, so the search starts from the current root.
function mapView() {
  const canvas = document.querySelector("[data-testid=stDeckGlJsonChart] canvas#deckgl-overlay");
  let root = canvas?.[Object.keys(canvas).find((key) => key.startsWith("__reactFiber"))];
  while (root?.return) root = root.return;
  const view = viewAbove(canvas, root?.stateNode.current);
  return view && [view.latitude, view.longitude, view.zoom].map((n) => n.toFixed(5)).join(",");
}

async function copyLink(button) {
  const link = new URL(location.href);
  const view = mapView();
  if (view) link.searchParams.set("view", view);
  try {
    await navigator.clipboard.writeText(link.href);
    button.textContent = "Copied";
    setTimeout(() => (button.textContent = "Copy link"), 2000);
  } catch {
    prompt("Copy this link:", link.href); // browsers offer no clipboard over plain HTTP
  }
}

export default function ({ setStateValue, data }) {
  if (!window.bankaccessReady) {
    window.bankaccessReady = true;
    keepOneHistoryEntryPerPage();
    document.addEventListener("click", ({ target }) => target.matches?.(".copy-link") && copyLink(target));
  }
  // A larger window gets a closer first zoom.
  if (!data.known && innerHeight > data.usualHeight) setStateValue("window", [innerWidth, innerHeight]);
}
