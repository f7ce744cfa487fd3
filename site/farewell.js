// The service worker of a registry that has closed: it erases what browsers had saved, and retires.

addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => {
  indexedDB.deleteDatabase(registration.scope);
  event.waitUntil(caches.delete(registration.scope).then(() => registration.unregister()));
});
