// The server, as the page uses it.
import {byId} from './dom.js';

const pollMilliseconds = 400, busyMilliseconds = 2000, mostRetries = 30;

export class Refusal extends Error {
  /** @param {string} code @param {string} message */
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}

/** @type {Promise<void> | null} */
let signingIn = null;

/** Asks until the server has taken a token. @returns {Promise<void>} */
function signIn() {
  signingIn ??= new Promise((done) => {
    byId('sign-in').showModal();
    byId('sign-in').oncancel = (event) => event.preventDefault();
    byId('token-form').onsubmit = async (event) => {
      event.preventDefault();
      const headers = {Authorization: `Bearer ${byId('token').value.trim()}`};
      const isTaken = await fetch('session', {method: 'POST', headers}).then((reply) => reply.ok, () => false);
      byId('wrong-token').textContent = isTaken ? '' : 'That is not the token.';
      if (!isTaken) return;
      byId('sign-in').close();
      signingIn = null;
      done();
    };
  });
  return signingIn;
}

/** @param {string} path @param {RequestInit} [request] @returns {Promise<object>} @throws {Refusal} */
export async function ask(path, request) {
  const reply = await fetch(path, request).catch(() => {
    throw new Refusal('no_server', 'The server does not answer.');
  });
  if (reply.status === 401) return signIn().then(() => ask(path, request));
  const answer = await reply.json().catch(() => ({errors: [{code: 'no_json', message: `The answer was status ${reply.status}.`}]}));
  if (!reply.ok) throw new Refusal(answer.errors[0].code, answer.errors[0].message);
  return answer;
}

/** One `POST /plans`, which can be followed and cancelled. */
export class Planning {
  /** @param {URLSearchParams} options @param {File} [file] */
  constructor(options, file) {
    this.ticket = crypto.getRandomValues(new Uint32Array(4)).join('-');
    this.proves = options.has('prove');
    this.isCancelled = false;
    /** @type {(progress: {started: boolean, proved: number}) => void} */
    this.onProgress = () => {};
    const poll = setInterval(() => ask(`progress/${this.ticket}`).then((now) => this.onProgress(now), () => {}), pollMilliseconds);
    /** @type {Promise<object>} */
    this.answer = this.post(`plans?${options}&ticket=${this.ticket}`, file).finally(() => clearInterval(poll));
  }

  /** @param {string} path @param {File} [body] @returns {Promise<object>} */
  async post(path, body) {
    for (let retry = 0; ; retry++) {
      try {
        return await ask(path, {method: 'POST', body, headers: {'Content-Type': 'application/octet-stream'}});
      } catch (error) {
        if (error.code !== 'busy' || retry === mostRetries || this.isCancelled) throw error;
        await new Promise((wake) => setTimeout(wake, busyMilliseconds));
      }
    }
  }

  cancel() {
    this.isCancelled = true;
    ask(`progress/${this.ticket}`, {method: 'DELETE'}).catch(() => {});
  }
}
