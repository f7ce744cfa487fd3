// Stores reports on this phone until there is a signal. Pages import this file and the service
// worker includes it, so it has neither imports nor exports.

/**
 * @typedef {object} Report
 * @property {string} token the same on every attempt, so the gateway stores the report once
 * @property {string} form the address of the page that it was written on
 * @property {string} [action] where to send it
 * @property {[string, string | Blob][]} [fields] gone once it is sent
 * @property {string} [receipt] the gateway's page about it, once it is sent
 * @property {string} [code]
 * @property {Record<string, string>} [problems] by field, if the gateway refused it
 */

/** @param {string} root the top of the site */
self.outboxAt = (root) => {
  // The timeout in milliseconds, which is enough for a photo on a very slow link.
  const PATIENCE = 90e3;

  /** @param {(reports: IDBObjectStore) => IDBRequest} act */
  const stored = (act) =>
    new Promise((resolve, reject) => {
      const opening = indexedDB.open(root);
      opening.onupgradeneeded = () =>
        opening.result.createObjectStore("reports", { keyPath: "token" });
      opening.onerror = () => reject(opening.error);
      opening.onsuccess = () => {
        try {
          const transaction = opening.result.transaction("reports", "readwrite");
          const request = act(transaction.objectStore("reports"));
          transaction.oncomplete = () => resolve(request.result);
          transaction.onabort = () => reject(transaction.error);
        } catch (error) {
          reject(error);
        }
        opening.result.close();
      };
    });

  /** @returns {Promise<Report[]>} oldest first, as tokens start with the time */
  const all = () => stored((reports) => reports.getAll());
  /** @param {Report} report */
  const keep = (report) => stored((reports) => reports.put(report));
  /** @param {Report} report */
  const forget = (report) => stored((reports) => reports.delete(report.token));

  /**
   * Send a report. Return it with its receipt or its problems, or null if it should be retried.
   * @param {Report} report
   * @returns {Promise<Report | null>}
   */
  async function send(report) {
    const body = new FormData();
    for (const [name, value] of report.fields) body.append(name, value);
    const giveUp = new AbortController();
    const timer = setTimeout(() => giveUp.abort(), PATIENCE);
    try {
      const headers = { Accept: "application/json" };
      const response = await fetch(report.action, {
        method: "POST", body, headers, signal: giveUp.signal
      });
      if (response.status === 429 || response.status >= 500) return null;
      const { receipt, code, problems } = await response.json();
      const { token, form, action } = report;
      if (receipt) return { token, form, code, receipt: new URL(receipt, action).href };
      return problems ? { ...report, problems } : null;
    } catch {
      return null;
    } finally {
      clearTimeout(timer);
    }
  }

  /**
   * Send the reports in the order written, so that later news stays later. Return whether any still
   * waits.
   */
  async function sendAll() {
    for (const report of await all()) {
      if (report.receipt || report.problems) continue;
      const answered = await send(report);
      if (!answered) return true;
      await keep(answered);
    }
    return false;
  }

  return { all, keep, forget, send, sendAll };
};
