// Copies text. The text is also shown in the `.copy` block, since a browser may refuse a file the clipboard.
async function boilerlabCopy(block, text) {
  "use strict";
  const shown = block.querySelector("pre"), said = block.querySelector("small");
  shown.textContent = text;
  shown.hidden = false;
  try {
    await navigator.clipboard.writeText(text);
    said.textContent = "Copied.";
  } catch {
    getSelection().selectAllChildren(shown);
    said.textContent = document.execCommand("copy") ? "Copied." : "The text below is selected. Copy it from there.";
  }
}
