// Requests to the gateway. The session's key lives in this tab only, and is never a cookie.

const KEY = `dnp3-session ${location.pathname}`;
const TIMEOUT = 15000;

/** The gateway has answered, and said no. */
export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** The outstation and the master that the views are about. */
export const scope = { outstation: '', master: 0 };

async function send(path, options = {}) {
  const key = sessionStorage.getItem(KEY);
  const headers = { ...options.headers, ...key && { Authorization: `Bearer ${key}` } };
  const response = await fetch(`api/${path}`, { ...options, headers, signal: AbortSignal.timeout(TIMEOUT) });
  if (response.status === 401 && sessionStorage.getItem(KEY) === key) sessionStorage.removeItem(KEY);
  if (!response.ok) throw new Refusal(response.status, (await response.text()).trim() || `The gateway answered ${response.status}.`);
  return response;
}

const withQuery = (path, query) => `${path}?${new URLSearchParams({ ...scope, ...query })}`;

export const get = async (path, query) => (await send(withQuery(path, query))).json();

export const post = (path, body) =>
  send(path, { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) });

export async function signIn(secret) {
  const session = await (await post('session', { secret })).json();
  sessionStorage.setItem(KEY, session.secret);
}

export const signOut = () => post('sign-out', {}).finally(() => sessionStorage.removeItem(KEY));

export async function download(path) {
  const response = await send(withQuery(path));
  const link = document.createElement('a');
  link.download = /filename="(.*)"/.exec(response.headers.get('Content-Disposition'))[1];
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), TIMEOUT);
}

export const explain = error => error instanceof Refusal ? error.message : 'The gateway did not answer.';

/** Has the page read everything again at once. */
export const refresh = () => dispatchEvent(new Event('refresh'));
