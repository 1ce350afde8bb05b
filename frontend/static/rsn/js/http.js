/** Talking to the server. Every failure becomes an error whose message is fit to show. */

export class ServerError extends Error {
  /**
   * @param {string} message
   * @param {number} status 0 when nothing answered, and 401 when the sign-in has lapsed
   */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/**
 * @param {string} url
 * @param {RequestInit} options
 */
export async function request(url, options = {}) {
  const response = await fetch(url, { redirect: "manual", ...options }).catch(() => {
    throw new ServerError("The server cannot be reached.", 0);
  });
  if (response.ok) return response;
  if (response.type === "opaqueredirect" || response.status === 401) {
    throw new ServerError("You are no longer signed in.", 401);
  }
  const { detail } = await response.json().catch(() => ({}));
  throw new ServerError(detail ?? `The server answered ${response.status}.`, response.status);
}

/**
 * @param {string} url
 * @returns {Promise<any>}
 */
export const getJson = async (url) => (await request(url)).json();

/**
 * @param {string} url
 * @param {unknown} body
 * @returns {Promise<any>}
 */
export async function postJson(url, body) {
  // From the cookie, which signing in again in another tab renews.
  const token = /\bcsrftoken=([^;]+)/.exec(document.cookie)?.[1] ?? "";
  const headers = { "Content-Type": "application/json", "X-CSRFToken": token };
  return (await request(url, { method: "POST", headers, body: JSON.stringify(body) })).json();
}
