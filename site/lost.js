// Inlined in the 404 page, whose links assume the path in base_url. If the site is served under
// another path, this corrects them. The top of the site is the nearest folder above that holds
// counts.json.
{
  const assumed = document.currentScript.dataset.root;
  addEventListener("DOMContentLoaded", async () => {
    const folders = location.pathname.split("/").slice(0, -1).slice(0, 12);
    for (; folders.length; folders.pop()) {
      const root = location.origin + folders.join("/") + "/";
      const response = await fetch(root + "counts.json", { method: "HEAD" }).catch(() => null);
      if (!response?.ok) continue;
      for (const node of document.querySelectorAll("a, img")) {
        const name = node.src ? "src" : "href";
        const path = node.getAttribute(name);
        if (path.startsWith(assumed)) node[name] = root + path.slice(assumed.length);
      }
      return;
    }
  });
}
