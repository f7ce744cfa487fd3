// The service worker of a closed registry. It erases what browsers saved, then unregisters itself.

addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => {
  indexedDB.deleteDatabase(registration.scope);
  event.waitUntil(caches.delete(registration.scope).then(() => registration.unregister()));
});
