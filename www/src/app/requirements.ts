// Runs before all else, since other modules use these as they load.

const hasAll = "withResolvers" in Promise && "toSorted" in Array.prototype && "OffscreenCanvas" in window;
const root = document.getElementById("app");

if (!hasAll) {
  const message =
    "This browser is too old for Retick. It needs Chrome 119, Firefox 121, Safari 17.4 or later.";
  if (root) root.textContent = message;
  throw new Error(message);
}
// What stands there is for a browser that never gets this far.
root?.replaceChildren();
