// Finds a person on the site, by the rules in publisher/addresses.py.

const ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";

/**
 * Return the path of a person's page, relative to the top of the site.
 * @param {string} code
 */
export function personPath(code) {
  const page = code.slice(0, 2) + ALPHABET[ALPHABET.indexOf(code[2]) & ~3];
  return `p/${page.toLowerCase()}.html#${code}`;
}

/**
 * Return the code after the address's #, or "". A messaging app may have changed its case or
 * dropped its hyphen.
 */
export function codeInAddress() {
  const parts = /^#([0-9A-Z]{4})-?([0-9A-Z]{4})\W*$/.exec(location.hash.toUpperCase());
  return parts ? `${parts[1]}-${parts[2]}` : "";
}

/**
 * Return a person's element from their page, or null if they are not listed. Throws if the page
 * cannot be loaded.
 * @param {string} root
 * @param {string} code
 * @returns {Promise<HTMLElement | null>}
 */
export async function loadPerson(root, code) {
  const response = await fetch(root + personPath(code));
  if (response.status === 404) return null;
  if (!response.ok) throw new Error(`HTTP ${response.status}`);
  return new DOMParser().parseFromString(await response.text(), "text/html").getElementById(code);
}
