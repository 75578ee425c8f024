// The service worker: it keeps a copy of the site for use offline.

declare const self: ServiceWorkerGlobalScope;
/** The build puts this in front. A new release changes it, which makes browsers install the worker anew. */
declare const RELEASE: { version: string; files: string[] };

/** Several sites may share an origin. */
const FAMILY = `retick ${self.registration.scope} `;
const CACHE = FAMILY + RELEASE.version;
const IN_USE_SINCE = "in-use-since";
const NETWORK_PATIENCE_MS = 3000;

async function install() {
  const cache = await caches.open(CACHE);
  // Assets have their hash in their name. The other files must not come from a stale HTTP cache.
  await cache.addAll(
    RELEASE.files.map(
      (file) => new Request(file, { cache: file.startsWith("assets/") ? "default" : "reload" }),
    ),
  );
  await self.skipWaiting();
}

/** When a cache came into use. One from before such marks counts as earliest, and a failed install's as never. */
async function inUseSince(name: string) {
  const cache = await caches.open(name);
  const mark = await cache.match(IN_USE_SINCE);
  return mark ? Number(await mark.text()) : (await cache.keys()).length > 0 ? 0 : -1;
}

/** The release in use stays, since a tab that is still open may yet ask for its worker or layout engine. */
async function activate() {
  const names = (await caches.keys()).filter((name) => name.startsWith(FAMILY) && name !== CACHE);
  const older = await Promise.all(names.map(async (name) => ({ name, since: await inUseSince(name) })));
  const kept = older
    .filter(({ since }) => since >= 0)
    .sort((a, b) => a.since - b.since)
    .at(-1);
  await Promise.all(names.filter((name) => name !== kept?.name).map((name) => caches.delete(name)));
  await (await caches.open(CACHE)).put(IN_USE_SINCE, new Response(String(Date.now())));
  await self.clients.claim();
}

async function respond(request: Request): Promise<Response> {
  const options = { ignoreSearch: true, ignoreVary: true };
  const cached =
    (await caches.match(request, { ...options, cacheName: CACHE })) ?? (await caches.match(request, options));
  if (!cached) return fetch(request);
  if (request.mode !== "navigate") return cached;
  // The page itself comes from the network when that answers, so that a new release shows at once.
  const fresh = await fetch(request.url, {
    cache: "no-cache",
    redirect: "manual",
    signal: AbortSignal.timeout(NETWORK_PATIENCE_MS),
  }).catch(() => null);
  return fresh && fresh.status < 400 ? fresh : cached;
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(activate()));
self.addEventListener(
  "fetch",
  (event) => event.request.method === "GET" && event.respondWith(respond(event.request)),
);

export {};
