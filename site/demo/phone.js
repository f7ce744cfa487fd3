/**
 * The demo's two phones. The gateway keeps their messages, so a reload or a visit to the site loses none.
 *
 * @typedef {{ id: string, sent: boolean, text: string, segments: number }} Bubble
 * @typedef {{ code: string, path: string, version: string }} Person
 * @typedef {{ bubbles: Bubble[], person: Person | null }} Screen
 */

/** @type {(selector: string) => any} */
const one = (selector) => document.querySelector(selector);
/** @type {HTMLInputElement} */
const box = one("#composer input");
/** @type {HTMLIFrameElement} */
const frame = one("iframe");
const site = new URL("..", location.href).href;

/** @type {Record<string, Screen>} */
let screens = {};
/** @type {Record<string, string | undefined>} The latest bubble that each phone has displayed. */
const seen = {};
let shownVersion = "";
// One request at a time, or a slow poll could undo what a later answer drew.
let turn = Promise.resolve(true);

const chosenPhone = () => one("#phones :checked").value;

/**
 * @param {{ phone?: string, text?: string }} message Empty to ask for news only.
 * @returns {Promise<boolean>} Whether the gateway took it.
 */
function exchange(message) {
  turn = turn.then(async () => {
    const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(message) };
    const answer = await fetch("texts", request)
      .then((response) => (response.ok ? response.json() : null))
      .catch(() => null);
    one("#problem").textContent = answer ? "" : "The demo does not answer. Is it still running?";
    if (!answer) return false;
    screens = answer;
    draw();
    return true;
  });
  return turn;
}

function draw() {
  const phone = chosenPhone();
  if (!screens[phone]) return;
  const { bubbles, person } = screens[phone];
  const fresh = bubbles.filter((bubble) => !document.getElementById(bubble.id));
  one("#welcome").hidden = bubbles.length > 0;
  one("#bubbles").append(...fresh.map(bubbleElement));
  if (fresh.length) one("#screen").scrollTop = one("#screen").scrollHeight;
  seen[phone] = bubbles.at(-1)?.id;
  for (const [name, screen] of Object.entries(screens)) {
    one(`#phones [value=${name}]`).parentElement.classList.toggle("unread", seen[name] !== screen.bubbles.at(-1)?.id);
  }
  showOnSite(person);
}

/** @param {Bubble} bubble */
function bubbleElement({ id, sent, text, segments }) {
  const element = Object.assign(document.createElement("div"), { id, className: sent ? "bubble sent" : "bubble" });
  const words = Object.assign(document.createElement("p"), { dir: "auto" });
  words.append(...text.split(/(\s+)/).map((word) => (word.startsWith(site) ? linkTo(word) : word)));
  element.append(words);
  if (!sent) {
    const cost = `${segments} SMS segment${segments === 1 ? "" : "s"}`;
    element.append(Object.assign(document.createElement("small"), { textContent: cost }));
  }
  return element;
}

/** @param {string} href */
function linkTo(href) {
  const link = Object.assign(document.createElement("a"), { href, textContent: href });
  link.addEventListener("click", () => (link.target = frame.offsetParent ? frame.name : ""));
  return link;
}

/** @param {Person | null} person */
function showOnSite(person) {
  one("#open").href = site + (person?.path ?? "index.html");
  one("#open").textContent = person ? `See ${person.code}` : "Open the site";
  if (!person || shownVersion === person.code + person.version) return;
  shownVersion = person.code + person.version;
  // A new query makes it load again even when only the page's content has changed.
  frame.src = site + person.path.replace("#", `?${person.version}#`);
}

one("#composer").addEventListener("submit", async (/** @type {Event} */ event) => {
  event.preventDefault();
  const text = box.value;
  box.value = "";
  if (!(await exchange({ phone: chosenPhone(), text }))) box.value ||= text;
});

one("#examples").addEventListener("click", (/** @type {Event} */ { target }) => {
  if (!(target instanceof HTMLButtonElement)) return;
  box.value = target.textContent ?? "";
  box.focus();
});

one("#phones").addEventListener("change", () => {
  one("#bubbles").replaceChildren();
  draw();
});

async function poll() {
  await exchange({});
  setTimeout(poll, 700);
}
poll();
