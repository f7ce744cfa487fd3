// The service worker: the network first, and a saved copy only when the network fails.
// The build puts SITE ({languages, needed, forms}) and outbox.js before this file.

// The scope also names the cache, as several registries may share a host.
const ROOT = registration.scope;
const SAVED = "X-Saved";
const CHECKED = ROOT + "checked";
// The most files with people in them to keep saved.
const MOST_RECORDS = 150;
const LONGEST_KEPT = 14 * 24 * 3600e3;
// Milliseconds to wait for the network. An old script does no harm, but an old status may.
const PATIENCE = { asset: 4e3, record: 30e3 };

// A gateway may serve the review desk from this very scope. Only the site's own files are touched.
const FRONT = "(index|help|data|download|poster|offline|safe|found|missing|note|correct)";
const OURS = new RegExp(
  `^((${SITE.languages.join("|")})/)?(${FRONT}(\\.html)?)?$|^counts\\.json$|` +
    "^(assets|search|p|names|places|photos)/",
);

const pathOf = (url) => url.slice(ROOT.length).replace(/[?#].*/, "");
const isOurs = (url) => url.startsWith(ROOT) && OURS.test(pathOf(url));
const isAsset = (url) => pathOf(url).startsWith("assets/");
const holdsPeople = (url) => /^(search|p|names|places|photos)\//.test(pathOf(url));

/**
 * Return the cache key, which is the same for all of a page's addresses. Some hosts redirect a.html
 * to a, and index.html to its folder.
 * @param {string} url
 */
function keyOf(url) {
  const path = pathOf(url).replace(/(^|\/)$/, "$1index");
  return ROOT + (/\.\w+$/.test(path) ? path : path + ".html");
}

/**
 * Save a good response, or forget a file that the site no longer has. Return the bytes saved.
 * @param {string} url
 * @param {Response} response
 */
async function save(url, response) {
  const cache = await caches.open(ROOT);
  if (response.status === 200) {
    const body = await response.blob();
    const headers = {
      "Content-Type": response.headers.get("Content-Type") || "",
      [SAVED]: new Date().toISOString()
    };
    await cache.put(keyOf(url), new Response(body, { headers }));
    return body.size;
  }
  // S3 answers 403 for a file that is gone.
  if ([403, 404, 410].includes(response.status)) await cache.delete(keyOf(url));
  return 0;
}

/** @param {string} url */
async function savedCopy(url) {
  const copy = await (await caches.open(ROOT)).match(keyOf(url));
  return copy && !(holdsPeople(url) && isTooOld(copy)) ? copy : undefined;
}

const isTooOld = (copy) => Date.now() - Date.parse(copy.headers.get(SAVED)) > LONGEST_KEPT;

/**
 * @param {Response} page
 * @param {string} from
 * @param {string} to
 */
const edited = async (page, from, to) => new Response((await page.text()).replace(from, to), page);

/** @param {FetchEvent} event */
async function answer(event) {
  const { request } = event;
  // Bypass the HTTP cache. Some hosts allow ten minutes, which would keep news from the reader.
  const network = fetch(request, isAsset(request.url) ? undefined : { cache: "no-cache" });
  event.waitUntil(network.then((response) => save(request.url, response.clone())).catch(() => {}));
  const copy = await savedCopy(request.url).catch(() => undefined);
  const patience = PATIENCE[isAsset(request.url) ? "asset" : "record"];
  const silence = new Promise((resolve) => copy && setTimeout(resolve, patience));
  const response = await Promise.race([network.catch(() => undefined), silence]);
  if (response && !(copy && (response.status >= 500 || response.status === 429))) return response;

  const saved = copy?.headers.get(SAVED);
  if (request.mode === "navigate") {
    if (copy) return edited(copy, "<html", `<html data-saved="${saved}"`);
    const notice = await savedCopy(ROOT + "offline.html");
    if (notice) return edited(notice, "<head>", `<head><base href="${ROOT}">`);
  }
  if (copy && !isAsset(request.url)) (await clients.get(event.clientId))?.postMessage({ saved });
  return copy || Response.error();
}

/** @param {string[]} urls */
async function saveMissing(urls) {
  for (const url of urls.filter(isOurs)) {
    if (!(await savedCopy(url))) await save(url, await fetch(url));
  }
}

/**
 * If the registry has changed, reload each saved file that holds people. Those who were removed
 * then go from this phone too, whether or not the reader opens their page again.
 */
async function refresh() {
  const cache = await caches.open(ROOT);
  const urls = (await cache.keys()).map((request) => request.url).filter(holdsPeople).reverse();
  for (const [index, url] of urls.entries()) {
    if (index >= MOST_RECORDS || !(await savedCopy(url))) await cache.delete(url);
  }
  const last = (await (await cache.match(CHECKED))?.json()) || {};
  if (!urls.length || Date.now() < last.notBefore) return;
  const counts = await fetch(ROOT + "counts.json", { cache: "no-cache" });
  const change = counts.ok ? await counts.text() : "";
  if (change === last.change) return;
  let bytes = 0;
  for (const url of urls.slice(0, MOST_RECORDS).reverse()) {
    if (await cache.match(url)) bytes += await save(url, await fetch(url, { cache: "no-cache" }));
  }
  // A large registry changes every second, and the reader pays for data, so wait for a while after
  // a large download.
  const rest = bytes > 200e3 ? Math.min(bytes, 3600e3) : 0;
  await cache.put(CHECKED, new Response(JSON.stringify({ change, notBefore: Date.now() + rest })));
}

/** @param {string} front the folder of the reader's language */
async function look(front) {
  const language = pathOf(front).slice(0, -1);
  const pages = ["index.html", ...SITE.forms].map((name) => front + name);
  await refresh();
  await saveMissing(language ? [...pages, `${ROOT}assets/languages/${language}.json`] : pages);
}

addEventListener("install", (event) => {
  skipWaiting();
  event.waitUntil(saveMissing(SITE.needed.map((path) => ROOT + path)));
});
addEventListener("activate", (event) => event.waitUntil(clients.claim()));
addEventListener("fetch", (event) => {
  if (event.request.method === "GET" && isOurs(event.request.url)) event.respondWith(answer(event));
});
addEventListener("message", (event) => {
  const { save: urls, front } = event.data;
  event.waitUntil((urls ? saveMissing(urls) : look(front)).catch(() => {}));
});
addEventListener("sync", (event) => {
  const retryLater = (waiting) => waiting && Promise.reject(new Error("still offline"));
  event.waitUntil(outboxAt(ROOT).sendAll().then(retryLater));
});
