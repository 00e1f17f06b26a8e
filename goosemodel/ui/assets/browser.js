// What Streamlit's own page gets wrong for this app. tests/browser/test_keeping_work.py covers each.
// The page's sanitiser drops a script that holds a less-than sign.
if (!window.goosemodel) {
  const always = (name, listener) => document.addEventListener(name, listener, true);
  const find = (selector) => document.querySelector(selector);
  const setValue = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set;
  const until = async (isTrue, seconds) => {
    for (let left = seconds * 40; left > 0 && !isTrue(); left -= 1) {
      await new Promise((resolve) => setTimeout(resolve, 25));
    }
    return isTrue();
  };

  // The scenario is kept after the # of the address, or if too long for that in the tab's storage.
  const LARGE = "#large=1";
  let kept = location.hash, page = location.pathname, isAtRisk = false;
  const replaceState = history.replaceState.bind(history), pushState = history.pushState.bind(history);
  const restore = () => replaceState({ isOurs: true }, "", (page = location.pathname) + kept);
  // An address may name a heading instead.
  const heading = () => document.getElementById(anchor), anchor = kept.includes("=") ? "" : kept.slice(1);
  if (anchor) until(heading, 30).then((found) => found?.scrollIntoView());
  window.goosemodel = {
    keep(fragment, longest) {
      kept = fragment.length > longest ? LARGE : `#${fragment}`;
      restore();
      isAtRisk = kept === LARGE;
      sessionStorage.removeItem("scenario");
      if (kept === LARGE) sessionStorage.setItem("scenario", fragment);
      isAtRisk = false;
    },
    async handOver() {
      const box = await until(() => find(".st-key-carried_scenario input"), 600);
      setValue.call(box, (kept === LARGE && sessionStorage.getItem("scenario")) || kept.slice(1) || "new");
      box.dispatchEvent(new Event("input", { bubbles: true }));
      box.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", bubbles: true }));
    },
  };
  // Streamlit drops the # on a change of page. Only such a change is a step for Back to return to.
  history.pushState = (state, title, address) => {
    if (new URL(address, location.href).pathname !== page) pushState(state, title, address);
    restore();
  };
  history.replaceState = (...given) => { replaceState(...given); restore(); };
  // Back keeps today's scenario. A link that is pasted over the address of the same page opens.
  window.addEventListener("popstate", () => {
    const isAnother = location.hash.startsWith("#s=") && location.hash !== kept && !history.state?.isOurs;
    if (isAnother && location.pathname === page) location.reload();
    else restore();
  });

  // A link to another of our pages takes the scenario along into a new tab, or when it is copied.
  const OWN_LINKS = 'a[data-testid*="NavLink"], a[data-testid="stTopNavDropdownLink"], a[data-testid*="PageLink"]';
  for (const name of ["pointerover", "pointerdown", "focusin", "contextmenu", "keydown", "click"]) {
    always(name, (event) => {
      const link = event.target.closest?.(OWN_LINKS);
      if (!link) return;
      link.hash = kept;
      // The menu would take a click that asks for a new tab as a plain one.
      if (name === "click" && (event.ctrlKey || event.metaKey)) event.stopPropagation();
    });
  }

  // A box sends its text when it is left. A link or a download that is clicked in that moment waits
  // for the server, or the page would change, or the file be made, without it.
  const run = () => find("[data-run]")?.dataset.run;
  const isIdle = () => find("[data-test-script-state=notRunning]");
  let edited = null, sentIn = null;
  always("input", (event) => {
    const box = event.target;
    if (box.closest("[data-testid=stTextInput], [data-testid=stNumberInput], [data-testid=stTextArea]")) {
      edited = box.closest("[data-testid=stForm], .st-key-unseen") ? null : box;
    }
  });
  const leave = (event) => { if (event.target === edited) [edited, sentIn] = [null, run()]; };
  always("focusout", leave);
  always("keydown", (event) => {
    // Escape closes a popover, and would drop what was typed in it.
    if (event.key === "Escape" && event.target === edited) edited.blur();
    if (event.key === "Enter" && event.target.tagName === "INPUT") leave(event);
  });
  always("click", async (event) => {
    const target = event.target.closest(`${OWN_LINKS}, [data-testid=stDownloadButton] button`);
    if (!target || !event.isTrusted || event.ctrlKey || event.metaKey || sentIn === null) return;
    const isLink = target.tagName === "A", before = sentIn;
    sentIn = null;
    if (run() !== before && (isLink || isIdle())) return;
    event.preventDefault();
    event.stopPropagation();
    // A box that ends as it began starts no run.
    if (await until(() => run() !== before || !isIdle(), 1.5)) {
      await until(() => run() !== before && (isLink || isIdle()), 30);
    }
    const buttons = document.querySelectorAll(isLink ? OWN_LINKS : "[data-testid=stDownloadButton] button");
    [target, ...buttons].find((x) => x.isConnected && x.textContent === target.textContent)?.click();
  });

  // A number box drops a comma, which makes 12,50 into 1250. Before three digits it marks
  // thousands, and otherwise decimals. The box shows the reading as it is typed.
  const withoutCommas = (text) => {
    if (/^-?[1-9]\d{0,2}(\.\d{3})+,\d*$/.test(text)) text = text.replaceAll(".", "").replace(",", ".");
    else if (/^-?[1-9]\d{0,2},\d{3}($|[,.])/.test(text)) text = text.replaceAll(",", "");
    return text.replace(",", ".").replace(/\.$/, "");
  };
  let typed = null;
  for (const name of ["focusin", "pointerdown"]) always(name, () => { typed = null; });
  always("keydown", (event) => {
    const moves = event.ctrlKey || event.metaKey || (event.key?.length > 1 && event.key !== "Shift");
    if (moves) typed = null;
  });
  always("beforeinput", (event) => {
    const box = event.target;
    const text = (event.data ?? "").trim();
    if (box.type !== "number" || !(text.includes(",") || (typed && text))) return;
    event.preventDefault();
    typed = text.length > 1 ? text.replace(/[^-\d.,]/g, "") : (typed ?? box.value) + text;
    setValue.call(box, withoutCommas(typed));
    box.dispatchEvent(new Event("input", { bubbles: true }));
  });

  // A grid tells nobody of a paste. The style sheet looks for this mark, which goes with the grid.
  always("paste", () => {
    document.activeElement.closest("[data-testid=stDataFrame]")?.setAttribute("data-pasted", "");
  });

  // The browser asks before it drops what only this page holds.
  window.addEventListener("beforeunload", (event) => {
    if (isAtRisk || find(".st-key-year_not_added")?.checkVisibility()) event.preventDefault();
  });

  // A card that answers a box far down the inputs comes into view. The style sheet announces it.
  always("animationstart", (event) => {
    if (event.animationName === "gm-arrive") event.target.scrollIntoView({ block: "nearest" });
  });
}
