// Where Streamlit leaves someone who has no mouse stranded.

const TAB_STOPS = ":is(a[href], button, input, textarea, [tabindex]):not([tabindex='-1'], [disabled])";
const PAGE_LINK = ".st-key-pages a";

// Streamlit takes a typed day only on a click outside its box, so Enter makes that click.
function enterDay(event) {
  const box = event.key === "Enter" && event.target.matches("[role=spinbutton]") && event.target.closest(".stDateInput");
  for (const kind of box ? ["pointerdown", "mousedown", "pointerup", "mouseup", "click"] : [])
    box.dispatchEvent(new PointerEvent(kind, { bubbles: true }));
}

// An open popover stands at the end of the document, so Tab would cross the whole page before it came there.
function tabIntoPopover(event) {
  if (event.key !== "Tab" || event.shiftKey) return;
  if (!event.target.matches("[data-testid=stPopoverButton][aria-expanded=true]")) return;
  const popover = [...document.querySelectorAll("[data-testid=stPopoverBody]")].at(-1);
  const first = [...(popover?.querySelectorAll(TAB_STOPS) ?? [])].find((each) => each.offsetParent);
  if (!first) return;
  event.preventDefault();
  first.focus();
}

function helpKeyboard() {
  if (window.keyboardIsHelped) return;
  window.keyboardIsHelped = true;
  // Each page draws the sidebar anew, which would send the focus back to the top.
  let followed = null;
  const noteLink = (event) => {
    followed = event.key === "Enter" && event.target.matches(PAGE_LINK) ? event.target.textContent : null;
  };
  const returnToLink = () => {
    if (followed && document.activeElement === document.body)
      [...document.querySelectorAll(PAGE_LINK)].find((link) => link.textContent === followed)?.focus();
  };
  for (const listener of [enterDay, tabIntoPopover, noteLink]) document.addEventListener("keydown", listener, true);
  document.addEventListener("pointerdown", noteLink, true);
  new MutationObserver(returnToLink).observe(document.body, { childList: true, subtree: true });
}
